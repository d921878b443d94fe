; Pixels, lines and fills.

DRAW_LINE       = 17
FILL            = 18

; The line's scratch space: its lengths, which way it goes, and how far it has strayed.
ROW_STEP        = ROWINC
COLUMN_STEP     = COLINC
ACROSS          = DELTAC
DOWN            = DELTAR
LONGER          = ENDPT

; Points ADRESS at the start of row A.
locate_row:
        sta MLTTMP
        ldx #0
        stx ADRESS+1
        asl
        rol ADRESS+1
        asl
        rol ADRESS+1
        adc MLTTMP
        bcc @five
        inc ADRESS+1
@five:  ldx DINDEX
        ldy row_shifts,x
@double:
        asl
        rol ADRESS+1
        dey
        bpl @double
        adc SAVMSC
        sta ADRESS
        lda ADRESS+1
        adc SAVMSC+1
        sta ADRESS+1
        rts

; Leaves the cursor's byte at (ADRESS),y and its bits in DMASK. Sets Z in a mode of characters.
locate:
        lda ROWCRS
        jsr locate_row
        ldy pixel_shifts,x
        lda COLCRS
        and pixel_counts,y
        clc
        adc pixel_counts,y
        tax
        lda pixel_masks,x
        sta DMASK
        lda COLCRS+1
        lsr
        lda COLCRS
@halve: dey
        bmi @byte
        ror
        clc
        bcc @halve
@byte:  tay
        txa
        rts

; Pixels in a byte, less one; which is also where their masks start.
pixel_counts:
        .byte 0, 1, 3, 7
pixel_masks:
        .byte $ff, $f0, $0f, $c0, $30, $0c, $03, $80, $40, $20, $10, $08, $04, $02, $01

; A font has ATASCII's first three quarters in another order. This table goes there, and its second
; half comes back.
quarters:
        .byte $40, $20, $60, $00, $20, $60, $40, $00

to_atascii:
        ldx #4
        bne reorder
to_name:
        ldx #0
reorder:
        sta TMPCHR
        stx SHFAMT
        asl
        asl
        rol
        rol
        and #3
        ora SHFAMT
        tax
        lda TMPCHR
        eor quarters,x
        rts

; Gives the cursor's pixel the colour or the character in A.
plot:
        pha
        jsr locate
        bne @pixel
        pla
        jsr to_name
        sta (ADRESS),y
        rts
@pixel: lda DMASK
        sta SHFAMT
        pla
@align: lsr SHFAMT
        bcs @merge
        asl
        jmp @align
@merge: eor (ADRESS),y
        and DMASK
        eor (ADRESS),y
        sta (ADRESS),y
        rts

; Gives the colour or the character at the cursor.
point:
        jsr locate
        bne @pixel
        lda (ADRESS),y
        jmp to_atascii
@pixel: lda (ADRESS),y
        and DMASK
@align: lsr DMASK
        bcs @done
        lsr
        bcc @align
@done:  rts

; Draws in ATACHR from the last position to the cursor's. A fill also colours, with FILDAT, each blank
; pixel to the right of the line until it meets one that is not.
screen_special:
        lda ICCOMZ
        sec
        sbc #DRAW_LINE
        cmp #FILL+1-DRAW_LINE
        bcs @done
        sta FILFLG
        jsr check_position
        bpl draw_line
@done:  rts

draw_line:
        ldx #1
        sec
        lda ROWCRS
        sbc OLDROW
        bcs @down
        ldx #$ff
        eor #$ff
        adc #1
@down:  sta DOWN
        stx ROW_STEP
        ldx #0
        sec
        lda COLCRS
        sbc OLDCOL
        tay
        lda COLCRS+1
        sbc OLDCOL+1
        bcs @across
        dex
        sec
        lda OLDCOL
        sbc COLCRS
        tay
        lda OLDCOL+1
        sbc COLCRS+1
@across:
        sty ACROSS
        sta ACROSS+1
        stx COLUMN_STEP
        tax
        bne @longer
        cpy DOWN
        bcs @longer
        ldy DOWN
@longer:
        sty LONGER
        sty COUNTR
        sta LONGER+1
        sta COUNTR+1
        lsr
        sta ROWAC+1
        sta COLAC+1
        tya
        ror
        sta ROWAC
        sta COLAC
        ldx #2
@start: lda OLDROW,x
        sta ROWCRS,x
        dex
        bpl @start

@pixel: lda COUNTR
        bne @count
        lda COUNTR+1
        beq @end
        dec COUNTR+1
@count: dec COUNTR
        ldx #0
        ldy #0
        lda DOWN
        jsr accumulate
        ror HOLD1
        bpl @column
        clc
        lda ROWCRS
        adc ROW_STEP
        sta ROWCRS
@column:
        ldx #COLAC-ROWAC
        ldy ACROSS+1
        lda ACROSS
        jsr accumulate
        bcc @draw
        clc
        lda COLUMN_STEP
        ora #1
        adc COLCRS
        sta COLCRS
        lda COLUMN_STEP
        adc COLCRS+1
        sta COLCRS+1
@draw:  lda ATACHR
        jsr plot
        lda FILFLG
        beq @pixel
        jsr fill_row
        jmp @pixel
@end:   jsr remember_position
        jmp take_break

; Adds Y and A to the sum at ROWAC,x. If that reaches the longer length, takes it off and sets C.
accumulate:
        clc
        adc ROWAC,x
        sta ROWAC,x
        tya
        adc ROWAC+1,x
        sta ROWAC+1,x
        sec
        lda ROWAC,x
        sbc LONGER
        tay
        lda ROWAC+1,x
        sbc LONGER+1
        bcc @done
        sta ROWAC+1,x
        sty ROWAC,x
@done:  rts

; It goes round from the right edge to the left, as far as where it began.
fill_row:
        copy_word COLCRS, NEWCOL
@next:  increment COLCRS
        jsr is_past_right
        bcc @look
        lda #0
        sta COLCRS
        sta COLCRS+1
@look:  lda COLCRS
        cmp NEWCOL
        bne @other
        lda COLCRS+1
        cmp NEWCOL+1
        beq @done
@other: jsr point
        tax
        bne @done
        lda FILDAT
        jsr plot
        jmp @next
@done:  copy_word NEWCOL, COLCRS
        rts
