#include "go_asm.h"
#include "textflag.h"

// Each kernel follows its portable twin in elementary.go, operation for operation.
// SI is x, DI is dst, DX the constants, AX the index of the next entry and CX the length.
// The macros are written for the registers V0 to V5, of LANES entries each.

// EACH runs BODY on V0 for each whole vector.
#define EACH(BODY) \
	XORQ    AX, AX;         \
	TESTQ   CX, CX;         \
	JZ      done;           \
next:                       \
	VMOVUPD (SI)(AX*8), V0; \
	BODY;                   \
	VMOVUPD V0, (DI)(AX*8); \
	ADDQ    $LANES, AX;     \
	CMPQ    AX, CX;         \
	JLT     next;           \
	VZEROUPPER;             \
done:

// TERM takes one step of Horner's rule: V3 = V3 * at + the coefficient.
#define TERM(series, k, at) VFMADD213PD (series+64*k)(DX), at, V3

#define NINE_TERMS(series, at) \
	VMOVUPD series(DX), V3; \
	TERM(series, 1, at);    \
	TERM(series, 2, at);    \
	TERM(series, 3, at);    \
	TERM(series, 4, at);    \
	TERM(series, 5, at);    \
	TERM(series, 6, at);    \
	TERM(series, 7, at);    \
	TERM(series, 8, at);    \
	TERM(series, 9, at)

#define EXP \
	VMAXPD       constants_lowest(DX), V0, V0;  \
	VMINPD       constants_highest(DX), V0, V0; \
	VMOVUPD      constants_shift(DX), V1;       \
	VFMADD231PD  constants_log2E(DX), V0, V1;   \
	VSUBPD       constants_shift(DX), V1, V2;   \
	VFNMADD231PD constants_ln2High(DX), V2, V0; \
	VFNMADD231PD constants_ln2Low(DX), V2, V0;  \
	NINE_TERMS(constants_expSeries, V0);        \
	TERM(constants_expSeries, 10, V0);          \
	TERM(constants_expSeries, 11, V0);          \
	TERM(constants_expSeries, 12, V0);          \
	VPSLLQ       $52, V1, V1;                   \
	VPADDQ       V1, V3, V0

#define LOG \
	VMAXPD      constants_smallest(DX), V0, V0;     \
	VPADDQ      constants_toRootHalf(DX), V0, V0;   \
	VPSRLQ      $52, V0, V1;                        \
	VPADDQ      constants_shift(DX), V1, V1;        \
	VSUBPD      constants_exponentZero(DX), V1, V1; \
	VPAND       constants_mantissa(DX), V0, V0;     \
	VPADDQ      constants_rootHalf(DX), V0, V0;     \
	VADDPD      constants_one(DX), V0, V2;          \
	VSUBPD      constants_one(DX), V0, V0;          \
	VDIVPD      V2, V0, V0;                         \
	VMULPD      V0, V0, V2;                         \
	NINE_TERMS(constants_logSeries, V2);            \
	VMULPD      V3, V0, V0;                         \
	VFMADD231PD constants_ln2(DX), V1, V0

#define TANH \
	VADDPD  V0, V0, V0;                \
	EXP;                               \
	VMOVUPD constants_one(DX), V1;     \
	VMOVUPD constants_two(DX), V2;     \
	VADDPD  V1, V0, V0;                \
	VDIVPD  V0, V2, V0;                \
	VSUBPD  V0, V1, V0

#define SOFTABS \
	VBROADCASTSD (DX), V1;            \
	VFMADD231PD  V0, V0, V1;          \
	VSQRTPD      V1, V0

#define MATERN \
	VXORPD      X1, X1, X1;                  \
	VMAXPD      V1, V0, V4;                  \
	VSQRTPD     V4, V5;                      \
	VSUBPD      V5, V1, V0;                  \
	EXP;                                     \
	VADDPD      constants_one(DX), V5, V5;   \
	VMULPD      V0, V5, V1;                  \
	VMOVUPD     V1, (BX)(AX*8);              \
	VFMADD231PD constants_third(DX), V4, V5; \
	VMULPD      V5, V0, V0

#define ORDER \
	VMOVUPD (DI)(AX*8), V1; \
	VMAXPD  V1, V0, V2;     \
	VMOVUPD V2, (SI)(AX*8); \
	VMINPD  V0, V1, V0

#define V0 Y0
#define V1 Y1
#define V2 Y2
#define V3 Y3
#define V4 Y4
#define V5 Y5
#define LANES 4

TEXT ·orderAVX2(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	EACH(ORDER)
	MOVQ CX, ret+48(FP)
	RET

TEXT ·expAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+48(FP), DX
	EACH(EXP)
	MOVQ CX, ret+56(FP)
	RET

TEXT ·logAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+48(FP), DX
	EACH(LOG)
	MOVQ CX, ret+56(FP)
	RET

TEXT ·tanhAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+48(FP), DX
	EACH(TANH)
	MOVQ CX, ret+56(FP)
	RET

TEXT ·softAbsAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	LEAQ rounding+48(FP), DX
	EACH(SOFTABS)
	MOVQ CX, ret+56(FP)
	RET

TEXT ·maternAVX2(SB), NOSPLIT, $0-88
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+48(FP), DX
	MOVQ decay_base+56(FP), BX
	EACH(MATERN)
	MOVQ CX, ret+80(FP)
	RET

#undef V0
#undef V1
#undef V2
#undef V3
#undef V4
#undef V5
#undef LANES
#define V0 Z0
#define V1 Z1
#define V2 Z2
#define V3 Z3
#define V4 Z4
#define V5 Z5
#define LANES 8

TEXT ·tanhAVX512(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+48(FP), DX
	EACH(TANH)
	MOVQ CX, ret+56(FP)
	RET

TEXT ·softAbsAVX512(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	LEAQ rounding+48(FP), DX
	EACH(SOFTABS)
	MOVQ CX, ret+56(FP)
	RET

TEXT ·maternAVX512(SB), NOSPLIT, $0-88
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+48(FP), DX
	MOVQ decay_base+56(FP), BX
	EACH(MATERN)
	MOVQ CX, ret+80(FP)
	RET
