#include "go_asm.h"
#include "textflag.h"

// Throughout, AX is the index of the next element and CX the length.

// NEED jumps to short if fewer than n elements are left.
#define NEED(n, short) \
	LEAQ n(AX), BX; \
	CMPQ BX, CX;    \
	JGT  short

// REDUCE adds up terms into X0, in the order that Dot documents.
#define REDUCE(FOUR, ONE) \
	XORQ         AX, AX;     \
	VXORPD       Y0, Y0, Y0; \
	VXORPD       Y1, Y1, Y1; \
	VXORPD       Y2, Y2, Y2; \
	VXORPD       Y3, Y3, Y3; \
by16:                        \
	NEED(16, fold16);        \
	FOUR(0, Y0);             \
	FOUR(32, Y1);            \
	FOUR(64, Y2);            \
	FOUR(96, Y3);            \
	MOVQ         BX, AX;     \
	JMP          by16;       \
fold16:                      \
	VADDPD       Y1, Y0, Y0; \
	VADDPD       Y3, Y2, Y2; \
	VADDPD       Y2, Y0, Y0; \
by4:                         \
	NEED(4, fold4);          \
	FOUR(0, Y0);             \
	MOVQ         BX, AX;     \
	JMP          by4;        \
fold4:                       \
	VEXTRACTF128 $1, Y0, X1; \
	VADDPD       X1, X0, X0; \
	VHADDPD      X0, X0, X0; \
by1:                         \
	NEED(1, done);           \
	ONE;                     \
	MOVQ         BX, AX;     \
	JMP          by1;        \
done:                        \
	VZEROUPPER

// MAP stores at DI what FOUR leaves in Y0, or ONE in X0.
#define MAP(FOUR, ONE) \
	XORQ    AX, AX;           \
by16:                         \
	NEED(16, by4);            \
	FOUR(0);                  \
	VMOVUPD Y0, (DI)(AX*8);   \
	FOUR(32);                 \
	VMOVUPD Y0, 32(DI)(AX*8); \
	FOUR(64);                 \
	VMOVUPD Y0, 64(DI)(AX*8); \
	FOUR(96);                 \
	VMOVUPD Y0, 96(DI)(AX*8); \
	MOVQ    BX, AX;           \
	JMP     by16;             \
by4:                          \
	NEED(4, by1);             \
	FOUR(0);                  \
	VMOVUPD Y0, (DI)(AX*8);   \
	MOVQ    BX, AX;           \
	JMP     by4;              \
by1:                          \
	NEED(1, done);            \
	ONE;                      \
	VMOVSD  X0, (DI)(AX*8);   \
	MOVQ    BX, AX;           \
	JMP     by1;              \
done:                         \
	VZEROUPPER

#define DOT4(at, s) VMOVUPD at(SI)(AX*8), Y4; VFMADD231PD at(DX)(AX*8), Y4, s
#define DOT1 VMOVSD (SI)(AX*8), X4; VFMADD231SD (DX)(AX*8), X4, X0
#define SUM4(at, s) VADDPD at(SI)(AX*8), s, s
#define SUM1 VADDSD (SI)(AX*8), X0, X0
#define AXPY4(at) VMOVUPD at(DI)(AX*8), Y0; VFMADD231PD at(SI)(AX*8), Y1, Y0
#define AXPY1 VMOVSD (DI)(AX*8), X0; VFMADD231SD (SI)(AX*8), X1, X0
#define SCALE4(at) VMULPD at(SI)(AX*8), Y1, Y0
#define SCALE1 VMULSD (SI)(AX*8), X1, X0
#define PRODUCT4(at) VMOVUPD at(DX)(AX*8), Y1; SCALE4(at)
#define PRODUCT1 VMOVSD (DX)(AX*8), X1; SCALE1
#define ADDPRODUCT4(at) VMOVUPD at(DX)(AX*8), Y1; AXPY4(at)
#define ADDPRODUCT1 VMOVSD (DX)(AX*8), X1; AXPY1

// func dotAVX2(x, y []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ  x_base+0(FP), SI
	MOVQ  x_len+8(FP), CX
	MOVQ  y_base+24(FP), DX
	REDUCE(DOT4, DOT1)
	MOVSD X0, ret+48(FP)
	RET

// func sumAVX2(x []float64) float64
TEXT ·sumAVX2(SB), NOSPLIT, $0-32
	MOVQ  x_base+0(FP), SI
	MOVQ  x_len+8(FP), CX
	REDUCE(SUM4, SUM1)
	MOVSD X0, ret+24(FP)
	RET

// func axpyAVX2(dst []float64, a float64, x []float64)
TEXT ·axpyAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y1
	MOVQ         x_base+32(FP), SI
	MAP(AXPY4, AXPY1)
	RET

// func scaleAVX2(dst []float64, a float64, x []float64)
TEXT ·scaleAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y1
	MOVQ         x_base+32(FP), SI
	MAP(SCALE4, SCALE1)
	RET

// func productAVX2(dst, x, y []float64)
TEXT ·productAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	MAP(PRODUCT4, PRODUCT1)
	RET

// func addProductAVX2(dst, x, y []float64)
TEXT ·addProductAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	MAP(ADDPRODUCT4, ADDPRODUCT1)
	RET

// TERMS runs BODY for each column, with the column at SI and its coefficient in Y8.
#define TERMS(BODY, next, end) \
	MOVQ         R10, R11;       \
	XORQ         DX, DX;         \
next:                            \
	CMPQ         DX, R9;         \
	JGE          end;            \
	MOVQ         (R11), SI;      \
	LEAQ         (SI)(AX*8), SI; \
	VBROADCASTSD (R8)(DX*8), Y8; \
	BODY;                        \
	ADDQ         $24, R11;       \
	INCQ         DX;             \
	JMP          next;           \
end:

// EIGHT applies OP to the eight registers that hold 32 elements.
#define EIGHT(OP) OP(0, Y0); OP(32, Y1); OP(64, Y2); OP(96, Y3); OP(128, Y4); OP(160, Y5); OP(192, Y6); OP(224, Y7)
#define START(at, s) VMOVAPD Y9, s
#define TERM(at, s) VFMADD231PD at(SI), Y8, s
#define FINISH(at, s) VMOVUPD s, at(DI)(AX*8)
#define TERM32 EIGHT(TERM)
#define TERM4 TERM(0, Y0)
#define TERM1 VFMADD231SD (SI), X8, X0

// func combineAVX2(dst []float64, c0 float64, coef []float64, cols [][]float64)
TEXT ·combineAVX2(SB), NOSPLIT, $0-80
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD c0+24(FP), Y9
	MOVQ         coef_base+32(FP), R8
	MOVQ         coef_len+40(FP), R9
	MOVQ         cols_base+56(FP), R10
	XORQ         AX, AX

by32:
	NEED(32, by4)
	EIGHT(START)
	TERMS(TERM32, next32, end32)
	EIGHT(FINISH)
	MOVQ BX, AX
	JMP  by32

by4:
	NEED(4, by1)
	START(0, Y0)
	TERMS(TERM4, next4, end4)
	FINISH(0, Y0)
	MOVQ BX, AX
	JMP  by4

by1:
	NEED(1, done)
	START(0, Y0)
	TERMS(TERM1, next1, end1)
	VMOVSD X0, (DI)(AX*8)
	MOVQ   BX, AX
	JMP    by1

done:
	VZEROUPPER
	RET

// RECUR leaves the next value in r0. The Recurrence's fields are in r2 to r6.
#define RECUR(at, MOV, SUB, MUL, r0, r1, r2, r3, r4, r5, r6) \
	MOV at(SI)(AX*8), r0;     \
	SUB r2, r0, r0;           \
	MUL r3, r0, r0;           \
	SUB r4, r0, r0;           \
	MUL at(DX)(AX*8), r0, r0; \
	MUL at(R8)(AX*8), r5, r1; \
	SUB r1, r0, r0;           \
	MUL r6, r0, r0
#define RECUR4(at) RECUR(at, VMOVUPD, VSUBPD, VMULPD, Y0, Y1, Y2, Y3, Y4, Y5, Y6)
#define RECUR1 RECUR(0, VMOVSD, VSUBSD, VMULSD, X0, X1, X2, X3, X4, X5, X6)

// func recurAVX2(dst, x, last, before []float64, r *Recurrence)
TEXT ·recurAVX2(SB), NOSPLIT, $0-104
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	MOVQ         last_base+48(FP), DX
	MOVQ         before_base+72(FP), R8
	MOVQ         r+96(FP), R9
	VBROADCASTSD Recurrence_Shift(R9), Y2
	VBROADCASTSD Recurrence_Scale(R9), Y3
	VBROADCASTSD Recurrence_A(R9), Y4
	VBROADCASTSD Recurrence_B(R9), Y5
	VBROADCASTSD Recurrence_Factor(R9), Y6
	MAP(RECUR4, RECUR1)
	RET

// STEPS runs a Horner's steps, at R11, on one group of rows. The innermost sum
// is in registers, and those around it are on a stack that ends at R12.
#define STEPS(ADD, OPEN, CLOSE, next, open, close, end) \
	LEAQ         -hornerStep__size(R8), R11; \
	MOVQ         R13, R12;                   \
next:                                        \
	ADDQ         $hornerStep__size, R11;     \
	CMPQ         R11, R9;                    \
	JEQ          end;                        \
	CMPQ         hornerStep_kind(R11), $const_stepOpen; \
	JEQ          open;                       \
	MOVQ         hornerStep_col(R11), DX;    \
	LEAQ         (DX)(DX*2), DX;             \
	MOVQ         (R10)(DX*8), SI;            \
	LEAQ         (SI)(AX*8), SI;             \
	JGT          close;                      \
	VBROADCASTSD hornerStep_coef(R11), Y8;   \
	ADD;                                     \
	JMP          next;                       \
open:                                        \
	VBROADCASTSD hornerStep_coef(R11), Y9;   \
	OPEN;                                    \
	ADDQ         $(8*const_hornerRows), R12; \
	JMP          next;                       \
close:                                       \
	SUBQ         $(8*const_hornerRows), R12; \
	CLOSE;                                   \
	JMP          next;                       \
end:

#define PUSH(at, s) VMOVUPD s, at(R12); START(at, s)
#define POP(at, s) VMOVUPD at(SI), Y8; VFMADD213PD at(R12), Y8, s
#define PUSH32 EIGHT(PUSH)
#define POP32 EIGHT(POP)
#define PUSH4 PUSH(0, Y0)
#define POP4 POP(0, Y0)
#define POP1 VMOVSD (SI), X8; VFMADD213SD (R12), X8, X0

// func hornerAVX2(dst []float64, steps []hornerStep, cols [][]float64, stack []float64)
TEXT ·hornerAVX2(SB), NOSPLIT, $0-96
	MOVQ  dst_base+0(FP), DI
	MOVQ  dst_len+8(FP), CX
	MOVQ  steps_base+24(FP), R8
	MOVQ  steps_len+32(FP), R9
	IMULQ $hornerStep__size, R9
	ADDQ  R8, R9
	MOVQ  cols_base+48(FP), R10
	MOVQ  stack_base+72(FP), R13
	XORQ  AX, AX

by32:
	NEED(32, by4)
	STEPS(TERM32, PUSH32, POP32, next32, open32, close32, end32)
	EIGHT(FINISH)
	MOVQ BX, AX
	JMP  by32

by4:
	NEED(4, by1)
	STEPS(TERM4, PUSH4, POP4, next4, open4, close4, end4)
	FINISH(0, Y0)
	MOVQ BX, AX
	JMP  by4

by1:
	NEED(1, done)
	STEPS(TERM1, PUSH4, POP1, next1, open1, close1, end1)
	VMOVSD X0, (DI)(AX*8)
	MOVQ   BX, AX
	JMP    by1

done:
	VZEROUPPER
	RET
