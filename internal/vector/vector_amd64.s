//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// ROW applies a step to four numbers at a time, from byte offset CX, along a Row, and returns.
#define ROW(STEP) \
	XORL CX, CX; \
loop: \
	STEP(0); \
	STEP(32); \
	STEP(64); \
	STEP(96); \
	ADDQ $128, CX; \
	CMPQ CX, $(8*const_Lanes); \
	JB loop; \
	VZEROUPPER; \
	RET

#define BLEND(at) \
	VMOVUPD at(AX)(CX*1), Y0; \
	VMOVUPD at(BX)(CX*1), Y1; \
	VSUBPD Y0, Y1, Y1; \
	VMULPD at(DX)(CX*1), Y1, Y1; \
	VADDPD Y1, Y0, Y0; \
	VMOVUPD Y0, at(DI)(CX*1)

#define MIX(at) \
	VMOVUPD at(AX)(CX*1), Y0; \
	VMOVUPD at(BX)(CX*1), Y1; \
	VMULPD at(SI)(CX*1), Y0, Y0; \
	VMULPD at(DX)(CX*1), Y1, Y1; \
	VADDPD Y1, Y0, Y0; \
	VMOVUPD Y0, at(DI)(CX*1)

#define GAP(at) \
	VMOVUPD at(AX)(CX*1), Y0; \
	VSUBPD at(BX)(CX*1), Y0, Y0; \
	VMULPD at(SI)(CX*1), Y0, Y0; \
	VADDPD at(DI)(CX*1), Y0, Y0; \
	VMOVUPD Y0, at(DI)(CX*1)

// func blendAVX2(out, a, b, t *Row)
TEXT ·blendAVX2(SB), NOSPLIT, $0-32
	MOVQ out+0(FP), DI
	MOVQ a+8(FP), AX
	MOVQ b+16(FP), BX
	MOVQ t+24(FP), DX
	ROW(BLEND)

// func mixAVX2(out, a, b, s, t *Row)
TEXT ·mixAVX2(SB), NOSPLIT, $0-40
	MOVQ out+0(FP), DI
	MOVQ a+8(FP), AX
	MOVQ b+16(FP), BX
	MOVQ s+24(FP), SI
	MOVQ t+32(FP), DX
	ROW(MIX)

// func addGapAVX2(sum, weight, a, b *Row)
TEXT ·addGapAVX2(SB), NOSPLIT, $0-32
	MOVQ sum+0(FP), DI
	MOVQ weight+8(FP), SI
	MOVQ a+16(FP), AX
	MOVQ b+24(FP), BX
	ROW(GAP)

// func addRoundAVX2(sum, run *[Block]Pair, rounds *[Block]uint8, round int)
TEXT ·addRoundAVX2(SB), NOSPLIT, $0-32
	MOVQ sum+0(FP), DI
	MOVQ run+8(FP), SI
	MOVQ rounds+16(FP), DX
	MOVQ round+24(FP), AX
	VMOVQ AX, X2
	VPBROADCASTQ X2, Y2
	XORL CX, CX

pairs:
	VPMOVZXBQ (DX)(CX*1), Y0
	VPCMPGTQ Y2, Y0, Y0
	VANDPS (SI)(CX*8), Y0, Y0
	VADDPS (DI)(CX*8), Y0, Y0
	VMOVUPS Y0, (DI)(CX*8)
	ADDQ $4, CX
	CMPQ CX, $const_Block
	JB pairs

	VZEROUPPER
	RET
