// The entries in assembly, where no compiler and no flag can change what they do to the arguments
// or to the stack. Each takes 32 bytes.

#ifdef __x86_64__
#include "shim/front/entry_x86_64.inc"
#else
#include "shim/front/entry_aarch64.inc"
#endif

.hidden georank_targets, georank_first_call

.macro function name
  .p2align 5
  .globl \name
  .type \name, %function
\name:
.endm

.macro outer_entry name, number
  function \name
  .cfi_startproc
  entry \number
  .cfi_endproc
  .size \name, . - \name
.endm

.macro inner_entries first, count
  .hidden georank_bind, georank_inner_entries
  function georank_first_call
  first_call
  function georank_inner_entries
  .cfi_startproc
  .set .Lnext, \first
  .rept \count
    entry .Lnext
    .set .Lnext, .Lnext + 1
  .endr
  .cfi_endproc
  .size georank_inner_entries, . - georank_inner_entries
.endm

.section .note.GNU-stack, "", %progbits
.section .note.gnu.property, "a"
  .p2align 3
  .long 4, 16, 5
  .asciz "GNU"
  .long GEORANK_FEATURE_PROPERTY, 4, 3, 0
.text
