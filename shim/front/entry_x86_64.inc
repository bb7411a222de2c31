// The entries on x86-64. Only r11, which no call may rely on, is changed on the way to a target.

.macro entry number
  .p2align 5
0:
  endbr64
  movq georank_targets + 8 * (\number)(%rip), %r11
  testq %r11, %r11
  // A short jz over the next jump. Without optimisation, Clang would make it a long one.
  .byte 0x74, 3
  jmp *%r11
  movl $(\number), %r11d
  jmp georank_first_call
  // An entry is found by its number, so one that outgrows its room must not assemble.
  .org 0b + 32, 0xcc
.endm

// Binds the entry whose number is in r11, and goes on to its target with all arguments as they were.
.macro first_call
  .cfi_startproc
  pushq %rbp
  .cfi_def_cfa_offset 16
  .cfi_offset %rbp, -16
  movq %rsp, %rbp
  .cfi_def_cfa_register %rbp
  .irp register, rbx, rax, rdi, rsi, rdx, rcx, r8, r9, r10
    pushq %\register
  .endr
  .cfi_offset %rbx, -24
  movl %r11d, %edi
  // Room for the vector registers, up to those of AVX-512. Processors without XSAVE have only SSE's.
  subq $2752, %rsp
  andq $-64, %rsp
  movl $1, %eax
  cpuid
  movl %ecx, %ebx
  btl $27, %ebx
  jnc 1f
  .irp offset, 512, 520, 528, 536, 544, 552, 560, 568
    movq $0, \offset(%rsp)
  .endr
  movl $0xe6, %eax
  xorl %edx, %edx
  xsave (%rsp)
  call georank_bind
  movq %rax, %r11
  movl $0xe6, %eax
  xorl %edx, %edx
  xrstor (%rsp)
  jmp 2f
1:
  fxsave (%rsp)
  call georank_bind
  movq %rax, %r11
  fxrstor (%rsp)
2:
  leaq -72(%rbp), %rsp
  .irp register, r10, r9, r8, rcx, rdx, rsi, rdi, rax, rbx, rbp
    popq %\register
  .endr
  .cfi_def_cfa %rsp, 8
  jmp *%r11
  .cfi_endproc
.endm

// This code is fit for indirect branch tracking and for a shadow stack.
#define GEORANK_FEATURE_PROPERTY 0xc0000002
