; Backporch OS: an operating system for the Atari 800, 800XL and 130XE, written from the interface
; that Atari's manuals give. It is one image of 16K. An 800 sees only the last 10K, so all that is
; below $D800 is for an XL or XE alone.
;
;   ca65 -g os.s && ld65 -C os.cfg os.o -o os.rom -Ln os.labels
;
; atari.inc, which comes with cc65, has the names of the hardware and of the OS's variables.

        .include "atari.inc"
        .macpack longbranch

OK              = SUCCES
END_OF_LINE     = $9b
TSTDAT          = $07

; The bits of POKEY's IRQEN.
IRQ_SENT        = $08
IRQ_SEND_READY  = $10
IRQ_RECEIVED    = $20
IRQ_KEYS        = $c0

; Values for the PIA's control registers: the second line low or high.
LINE_LOW        = $34
LINE_HIGH       = $3c

; A device's table: open, close, get, put, status and special, each less one, and then a jump.
.macro handler open, close, get, put, status, special
        .word open-1, close-1, get-1, put-1, status-1, special-1
        jmp nothing
        .byte 0
.endmacro

.macro copy_word source, target
        lda source
        sta target
        lda 1+source
        sta 1+target
.endmacro

.macro set_word value, target
        lda #<(value)
        sta target
        lda #>(value)
        sta 1+target
.endmacro

.macro increment word
        inc word
        bne :+
        inc word+1
:
.endmacro

.segment "ENTRIES"
        handler editor_open, succeed, editor_get, editor_put, succeed, nothing
        handler screen_open, succeed, screen_get, screen_put, succeed, screen_special
        handler succeed, succeed, keyboard_get, nothing, succeed, nothing
        handler printer_open, printer_close, nothing, printer_put, printer_status, nothing
        handler cassette_open, cassette_close, cassette_get, cassette_put, succeed, nothing
        .assert * = DISKIV, error
        jmp disk_init
        jmp disk_interface
        jmp cio
        jmp sio
        jmp set_timer
        jmp system_blank
        jmp end_blank
        jmp sio_init
        jmp start_sending
        jmp enable_blank
        jmp cio_init
        jmp memo_pad
        jmp warm_start
        jmp cold_start
        jmp cassette_read
        jmp cassette_open_input
        .assert * = $e480, error
        jmp memo_pad
        jmp memo_pad
        jmp add_handler
        jmp nothing
        jmp nothing

; Programs use the RTS at $E4C0 as a routine that does nothing.
.segment "RETURN"
succeed:
        ldy #OK
nothing:
        rts
        .assert nothing = $e4c0, error

.segment "CODE"
        .include "startup.s"
        .include "boot.s"
        .include "interrupts.s"
        .include "blank.s"
        .include "cio.s"
        .include "sio.s"
.segment "CASSETTE"
        .include "cassette.s"
.segment "PRINTER"
        .include "printer.s"
.segment "KEYBOARD"
        .include "keyboard.s"
        .include "screen.s"
        .include "drawing.s"
        .include "lines.s"
.segment "EDITOR"
        .include "editor.s"
        .include "entrances.s"
        .include "arithmetic.s"
        .include "conversions.s"
        .include "functions.s"
        .include "font.s"

; Programs look here to tell an XL's OS from an 800's.
.segment "IDENTITY"
        .byte $02, "BB", 0, 0, 1, $02
        .word 0
        .word nmi, reset, irq
