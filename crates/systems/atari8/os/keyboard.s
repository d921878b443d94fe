; K:, and the keyboard's interrupt. A key's code waits in CH until it is wanted.

NO_KEY          = $ff
HELP_KEY        = $11
PAUSE_KEY       = $9f

; What the table has for keys that are no character.
IGNORED         = $80
INVERSE         = $81
CAPS            = $82
CAPS_LOCK       = $83
CONTROL_LOCK    = $84
END_OF_FILE     = $85

key_interrupt:
        lda KBCODE
        ; The same key again within three frames is its contacts bouncing.
        cmp CH1
        bne @new
        lda KEYDEL
        bne @done
        lda CH1
@new:   cmp #PAUSE_KEY
        bne @key
        lda SSFLAG
        eor #$ff
        sta SSFLAG
        bcs @done
@key:   sta CH1
        and #$3f
        cmp #HELP_KEY
        bne @character
        lda CH1
        sta HELPFG
        bne @seen
@character:
        lda CH1
        sta CH
@seen:  lda #3
        sta KEYDEL
        lda #0
        sta ATRACT
@done:  lda KRPDEL
        sta SRTIMR
        pla
        rti

; Once a frame.
repeat_key:
        lda SKSTAT
        and #$04
        beq @down
        lda #0
        sta SRTIMR
        lda KEYDEL
        beq @done
        dec KEYDEL
@done:  rts
@down:  lda SRTIMR
        beq @done
        dec SRTIMR
        bne @done
        lda KEYREP
        sta SRTIMR
        ldx KBCODE
        cpx #PAUSE_KEY
        beq @done
        txa
        and #$3f
        cmp #HELP_KEY
        beq @done
        stx CH
        rts

; Gives Break's status if it has been pressed, and forgets it. Otherwise clears N.
take_break:
        ldy #OK
        lda BRKKEY
        bne @status
        ldy #BRKABT
        sty BRKKEY
@status:
        cpy #0
        rts

keyboard_get:
        ; A channel that is opened for it answers itself with Return.
        lda ICAX1Z
        lsr
        bcc read_key
        lda #END_OF_LINE
        bne give_character

read_key:
        jsr take_break
        bmi no_character
        ldx CH
        inx
        beq read_key
        dex
        stx HOLDCH
        lda #NO_KEY
        sta CH
        cpx #$c0
        bcs read_key
        lda NOCLIK
        bne @translate
        ldy #8
        jsr buzz
@translate:
        ldy HOLDCH
        lda (KEYDEF),y
        tax
        bmi @special
        cmp #'a'
        bcc @plain
        cmp #'z'+1
        bcs @plain
        ; A lock holds Shift or Control down, for letters alone.
        cpy #$40
        bcs @plain
        tya
        ora SHFLOK
        tay
        lda (KEYDEF),y
@plain: jsr find_control
        beq give_character
        eor INVFLG
        jmp give_character

@special:
        cpx #END_OF_FILE
        beq @end
        bcs give_character
        lda INVFLG
        eor #$80
        cpx #INVERSE
        bcc read_key
        bne @lock
        sta INVFLG
        beq read_key
@lock:  lda locks-CAPS,x
        ; Caps alone turns a lock off, or else turns the one for capitals on.
        bne @set
        ldx SHFLOK
        bne @set
        lda #$40
@set:   sta SHFLOK
        jmp read_key
@end:   ldy #EOFERR
no_character:
        lda #END_OF_LINE
        sta ATACHR
        cpy #0
        rts

give_character:
        sta ATACHR
        jmp succeed

locks:
        .byte $00, $40, $80

; Sounds the console's speaker for Y half cycles, of six lines each.
buzz:
        tya
        and #1
        asl
        asl
        asl
        sta CONSOL
        ldx #6
@line:  sta WSYNC
        dex
        bne @line
        dey
        bne buzz
        rts

.segment "KEYS"
key_characters:
        ; Alone
        .byte 'l', 'j', ';', $80, $80, 'k', '+', '*'
        .byte 'o', $80, 'p', 'u', $9b, 'i', '-', '='
        .byte 'v', $80, 'c', $80, $80, 'b', 'x', 'z'
        .byte '4', $80, '3', '6', $1b, '5', '2', '1'
        .byte ',', ' ', '.', 'n', $80, 'm', '/', $81
        .byte 'r', $80, 'e', 'y', $7f, 't', 'w', 'q'
        .byte '9', $80, '0', '7', $7e, '8', '<', '>'
        .byte 'f', 'h', 'd', $80, $82, 'g', 's', 'a'
        ; With Shift
        .byte 'L', 'J', ':', $80, $80, 'K', $5c, '^'
        .byte 'O', $80, 'P', 'U', $9b, 'I', '_', $7c
        .byte 'V', $80, 'C', $80, $80, 'B', 'X', 'Z'
        .byte '$', $80, '#', '&', $1b, '%', '"', '!'
        .byte '[', ' ', ']', 'N', $80, 'M', '?', $81
        .byte 'R', $80, 'E', 'Y', $9f, 'T', 'W', 'Q'
        .byte '(', $80, ')', $27, $9c, '@', $7d, $9d
        .byte 'F', 'H', 'D', $80, $83, 'G', 'S', 'A'
        ; With Control
        .byte $0c, $0a, $7b, $80, $80, $0b, $1e, $1f
        .byte $0f, $80, $10, $15, $9b, $09, $1c, $1d
        .byte $16, $80, $03, $80, $80, $02, $18, $1a
        .byte $80, $80, $85, $80, $1b, $80, $fd, $80
        .byte $00, ' ', $60, $0e, $80, $0d, $80, $81
        .byte $12, $80, $05, $19, $9e, $14, $17, $11
        .byte $80, $80, $80, $80, $fe, $80, $7d, $ff
        .byte $06, $08, $04, $80, $84, $07, $13, $01
