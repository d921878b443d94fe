; Addresses in the middle of Atari's OS that programs call, although its manuals promise none of them.
; Each has a segment, and other code fills the gaps.

; In the XL's OS.
.segment "SYSTEM_BLANK"
        jmp system_blank
.segment "END_BLANK"
        jmp end_blank
.segment "WARM_START"
        jmp warm_start
.segment "RESET"
        jmp reset
.segment "COLD_START"
        jmp cold_start

; Prints the line at Y and X.
.segment "PRINT"
        jmp print

; Sets mode A up, with the options of the last call of CIO.
.segment "SET_MODE"
        and #$0f
        ldy ICAX1Z
        jmp set_mode

; Puts ATACHR at the cursor, which stays where it is.
.segment "PLOT"
        lda ATACHR
        jmp plot

.segment "EDITOR_GET"
        jmp editor_get
.segment "EDITOR_PUT"
        jmp editor_put

; The second of these is in the keyboard's table, and the third always waits for a key.
.segment "KEYBOARD_GET"
        jmp keyboard_get
        .res 2, $ff
        jmp keyboard_get
        .res 2, $ff
        jmp read_key

.segment "CLEAR_SCREEN"
        jsr clear_memory
        jmp home

.segment "BELL"
        jmp bell

; From OLDROW and OLDCOL to the cursor.
.segment "DRAW_LINE"
        jmp draw_line

; In the 800's OS.
.segment "GET_800"
        jmp editor_get
.segment "PUT_800"
        jmp editor_put
.segment "KEY_800"
        jmp keyboard_get
