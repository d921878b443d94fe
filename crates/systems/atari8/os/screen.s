; S:, the screen in each of its sixteen modes.
;
; Its memory ends at RAMTOP, with the display list below it. The last 160 bytes are the text window.

SPLIT           = $10
KEEP            = $20
ROWS            = 24
WINDOW_ROWS     = 4
COLUMNS         = 40
CLEAR           = $7d

.segment "MODES"
; For each mode: ANTIC's; its rows; the powers of two in its tens of bytes in a row, and in its pixels
; in a byte; and how far below RAMTOP its memory starts, and its display list ends.
antic_modes:
        .byte 2, 6, 7, 8, 9, 10, 11, 13, 15, 15, 15, 15, 4, 5, 12, 14
mode_rows:
        .byte 24, 24, 12, 24, 48, 48, 96, 96, 192, 192, 192, 192, 24, 12, 192, 192
row_shifts:
        .byte 2, 1, 1, 0, 0, 1, 1, 2, 2, 2, 2, 2, 2, 2, 1, 2
pixel_shifts:
        .byte 0, 0, 0, 2, 3, 2, 3, 2, 3, 1, 1, 1, 0, 0, 3, 2
.define DEPTHS -960, -640, -400, -400, -640, -1120, -2080, -4000, -7856, -7856, -7856, -7856, -1120, -640, -4000, -7856
depths_low:
        .lobytes DEPTHS
depths_high:
        .hibytes DEPTHS

default_colours:
        .byte $28, $ca, $94, $46, $00

.segment "SCREEN"
editor_open:
        lda #0
        tay
        beq set_mode
screen_open:
        ldy ICAX1Z
        lda ICAX2Z
        and #$0f
; Sets mode A up, with the options in Y.
set_mode:
        sta DINDEX
        sty HOLD1
        tax
        ; Mode 0 and the GTIA's modes have no window.
        beq @whole
        cpx #9
        bcc @placed
        cpx #12
        bcs @placed
@whole: tya
        and #KEEP
        sta HOLD1
@placed:
        lda depths_low,x
        sta SAVMSC
        lda depths_high,x
        clc
        adc RAMTOP
        sta SAVMSC+1
        lda #0
        sta SDMCTL
        sta DMACTL
        jsr build_display_list
        bcc @fits
        jsr editor_open
        ldy #SCRMEM
        rts

@fits:  ldx #4
@colour:
        lda default_colours,x
        sta COLOR0,x
        dex
        bpl @colour
        lda DINDEX
        sec
        sbc #8
        cmp #3
        bcc @gtia
        beq @hues
        lda #0
        beq @gtia
@hues:  ldx #6
        stx COLOR4
@gtia:  lsr
        ror
        ror
        eor GPRIOR
        and #$c0
        eor GPRIOR
        sta GPRIOR
        lda #>font
        sta CHBAS
        lda #2
        sta CHACT
        lda #1
        ldx #LOGMAP-TABMAP-1
@tab:   sta TABMAP,x
        dex
        bpl @tab
        lda #0
        sta CRSINH
        sta SWPFLG
        sta ESCFLG
        sta BUFCNT
        sta TINDEX
        lda #<(-WINDOW_ROWS*COLUMNS)
        sta TXTMSC
        ldx RAMTOP
        dex
        stx TXTMSC+1

        lda #WINDOW_ROWS
        sta BOTSCR
        jsr swap_window
        jsr home
        jsr swap_window
        jsr home
        lda HOLD1
        and #KEEP
        bne @kept
        jsr clear_memory
@kept:  lda HOLD1
        and #SPLIT
        beq @unsplit
        jsr swap_window
        jsr show_cursor
        jsr swap_window
        jmp @show
@unsplit:
        lda #ROWS
        sta BOTSCR
        jsr show_cursor
@show:  lda #$22
        sta SDMCTL
        jmp succeed

; Writes the display list from its end down, and sets MEMTOP below it. Sets C if a program is
; there, unless this is mode 0, which takes the least.
build_display_list:
        ; It ends at the screen, or at a page's start if it would otherwise cross one.
        ldx DINDEX
        lda SAVMSC
        ldy depths_high,x
        cpy #>-3000
        bcs @end
        lda #0
@end:   sta ADRESS
        lda SAVMSC+1
        sta ADRESS+1
        ; No list is longer than a page.
        tay
        dey
        cpy APPMHI+1
        bcc @full
        bne @build
        lda ADRESS
        cmp APPMHI
        bcs @build
@full:  txa
        beq @build
        sec
        rts

@build: lda #$41
        jsr push_instruction
        copy_word ADRESS, SAVADR
        lda mode_rows,x
        sta COUNTR
        lda HOLD1
        and #SPLIT
        beq @rows
        ; The window takes a sixth of the rows.
        ldy #0
        lda COUNTR
        sec
@sixth: iny
        sbc #6
        bne @sixth
        tya
        eor #$ff
        adc COUNTR
        sta COUNTR
        lda #2
        jsr push_byte
        jsr push_byte
        jsr push_byte
        ldy RAMTOP
        dey
        tya
        jsr push_byte
        lda #<(-WINDOW_ROWS*COLUMNS)
        jsr push_byte
        lda #$42
        jsr push_byte

        ; A screen of 8K needs its address again at its 95th row, which starts a new 4K.
@rows:  dec COUNTR
        beq @first
        lda COUNTR
        cmp #94
        bne @plain
        lda depths_high,x
        cmp #>-7856
        bne @plain
        lda RAMTOP
        sbc #$10
        jsr push_byte
        lda #0
        jsr push_load
        jmp @rows
@plain: lda antic_modes,x
        jsr push_byte
        jmp @rows
@first: lda SAVMSC+1
        jsr push_byte
        lda SAVMSC
        jsr push_load
        lda #$70
        jsr push_byte
        jsr push_byte
        jsr push_byte
        ldy #2
@start: lda ADRESS-1,y
        sta (SAVADR),y
        sta SDLSTL-1,y
        dey
        bne @start
        jsr step_back
        copy_word ADRESS, MEMTOP
        clc
        rts

push_load:
        jsr push_byte
        lda antic_modes,x
        ora #$40
        bne push_byte
; An instruction whose address is filled in later.
push_instruction:
        jsr step_back
        jsr step_back
push_byte:
        jsr step_back
        ldy #0
        sta (ADRESS),y
        rts

step_back:
        ldy ADRESS
        bne @low
        dec ADRESS+1
@low:   dec ADRESS
        rts

; Changes between the screen's cursor and the window's, if there is a window.
swap_window:
        lda BOTSCR
        cmp #WINDOW_ROWS
        bne @done
        ldx #OLDADR+1-ROWCRS
@byte:  lda ROWCRS,x
        ldy TXTROW,x
        sta TXTROW,x
        sty ROWCRS,x
        dex
        bpl @byte
        lda SWPFLG
        eor #$ff
        sta SWPFLG
@done:  rts

; Puts the cursor at the top left, with every row a logical line of its own.
home:
        lda #$ff
        sta LOGMAP
        sta LOGMAP+1
        sta LOGMAP+2
        lda #0
        sta ROWCRS
        sta COLCRS+1
        sta OLDROW
        sta OLDCOL
        sta OLDCOL+1
        sta BUFSTR
        ldx DINDEX
        bne @column
        lda LMARGN
@column:
        sta COLCRS
        sta BUFSTR+1
        rts

; Clears from the screen's start up to RAMTOP.
clear_memory:
        lda #0
        sta ADRESS
        ldy SAVMSC
        ldx SAVMSC+1
@page:  stx ADRESS+1
@byte:  sta (ADRESS),y
        iny
        bne @byte
        inx
        cpx RAMTOP
        bcc @page
        rts

screen_put:
        sta ATACHR
        ldx DINDEX
        bne @graphics
        jsr begin_text
        bmi @done
        lda ATACHR
        cmp #CLEAR
        beq @control
        cmp #END_OF_LINE
        bne @character
@control:
        jsr do_control
        jmp end_text
@character:
        jsr remember_position
        jsr print_character
        jmp end_text

@graphics:
        cmp #CLEAR
        bne @placed
        jsr clear_memory
        jsr home
        jmp succeed
@placed:
        cmp #END_OF_LINE
        beq next_graphics_row
        jsr check_position
        bmi @done
        jsr remember_position
        lda ATACHR
        jsr plot
        jmp step_pixel
@done:  rts

screen_get:
        lda DINDEX
        bne @read
        jsr hide_cursor
@read:  jsr check_position
        bmi @done
        jsr point
        sta ATACHR
        jsr step_pixel
        jsr show_cursor
        lda ATACHR
        ldy #OK
@done:  rts

step_pixel:
        increment COLCRS
        jsr is_past_right
        bcc stepped
next_graphics_row:
        lda #0
        sta COLCRS
        sta COLCRS+1
        inc ROWCRS
stepped:
        jmp take_break

remember_position:
        ldx #2
@byte:  lda ROWCRS,x
        sta OLDROW,x
        dex
        bpl @byte
        rts

; Sets N, and gives the status, if the cursor is off the screen. It is then put back at the top.
check_position:
        ldx DINDEX
        lda ROWCRS
        cmp mode_rows,x
        bcs off_screen
        jsr is_past_right
        jcc succeed
off_screen:
        lda #0
        sta ROWCRS
        sta COLCRS
        sta COLCRS+1
        ldy #CRSROR
        rts

; Sets C if the cursor's column is beyond the mode's last.
is_past_right:
        ldx DINDEX
        lda row_shifts,x
        clc
        adc pixel_shifts,x
        tax
        lda COLCRS
        cmp widths,x
        lda COLCRS+1
        sbc widths+6,x
        rts

widths:
        .lobytes 10, 20, 40, 80, 160, 320
        .hibytes 10, 20, 40, 80, 160, 320
