//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The plain Go twins of these functions are in lanes.go and plan.go, and vectorUnit says what they must do.

// signShifts moves bit i of a word to the sign of element i.
DATA signShifts<>+0(SB)/8, $0x0000001e0000001f
DATA signShifts<>+8(SB)/8, $0x0000001c0000001d
DATA signShifts<>+16(SB)/8, $0x0000001a0000001b
DATA signShifts<>+24(SB)/8, $0x0000001800000019
DATA signShifts<>+32(SB)/8, $0x0000001600000017
DATA signShifts<>+40(SB)/8, $0x0000001400000015
DATA signShifts<>+48(SB)/8, $0x0000001200000013
DATA signShifts<>+56(SB)/8, $0x0000001000000011
GLOBL signShifts<>(SB), RODATA|NOPTR, $64

// spread copies byte i of a word to bytes 8i to 8i+7.
DATA spread<>+0(SB)/8, $0x0000000000000000
DATA spread<>+8(SB)/8, $0x0101010101010101
DATA spread<>+16(SB)/8, $0x0202020202020202
DATA spread<>+24(SB)/8, $0x0303030303030303
DATA spread<>+32(SB)/8, $0x0404040404040404
DATA spread<>+40(SB)/8, $0x0505050505050505
DATA spread<>+48(SB)/8, $0x0606060606060606
DATA spread<>+56(SB)/8, $0x0707070707070707
GLOBL spread<>(SB), RODATA|NOPTR, $64

// The bits of float32(x), read as an integer and scaled by 2^-23, lie at most 0.0861 below
// 127 + log2 x. With u = x/2^31, a lane accepts if action + that is below about 158.
DATA constants<>+0(SB)/4, $0x34000000  // 2^-23
DATA constants<>+4(SB)/4, $0x431e051f  // 158.02: it may accept
DATA constants<>+8(SB)/4, $0x431de3d7  // 157.89: it surely does
DATA constants<>+12(SB)/4, $0x80000000
DATA constants<>+16(SB)/4, $1
DATA constants<>+20(SB)/8, $0x8040201008040201
GLOBL constants<>(SB), RODATA|NOPTR, $28

// func gatherAVX512(l *lanes, list []uint32, others int, words []uint64, table *changes, next *uint32)
TEXT ·gatherAVX512(SB), NOSPLIT, $0-80
	MOVQ l+0(FP), DI
	MOVQ list_base+8(FP), SI
	MOVQ list_len+16(FP), DX
	MOVQ others+32(FP), R9
	MOVQ words_base+40(FP), R8
	MOVQ table+64(FP), AX
	MOVQ next+72(FP), R10
	LEAQ (SI)(DX*4), DX
	SUBQ SI, R10
	VBROADCASTI32X4 (AX), Z4
	VBROADCASTI32X4 16(AX), Z5
	VPTERNLOGD $0xff, Z6, Z6, Z6 // every byte is -1
	VPXORD Z2, Z2, Z2
	VPXORD Z3, Z3, Z3

constraint:
	PREFETCHNTA (SI)(R10*1)
	LEAQ (SI)(R9*4), CX
	VPXORD Z0, Z0, Z0

member:
	MOVL (SI), AX
	KMOVQ (R8)(AX*8), K1
	VPSUBB Z6, Z0, K1, Z0
	ADDQ $4, SI
	CMPQ SI, CX
	JB member

	VPSHUFB Z0, Z4, Z1
	VPSHUFB Z0, Z5, Z0
	VPADDB Z1, Z2, Z2
	VPADDB Z0, Z3, Z3
	CMPQ SI, DX
	JB constraint

#define WIDEN512(from, offset) \
	VPMOVSXBW from, Z0; \
	VPADDW (lanes_sums+offset)(DI), Z0, Z0; \
	VMOVDQU64 Z0, (lanes_sums+offset)(DI)

	WIDEN512(Y2, 0)
	VEXTRACTI64X4 $1, Z2, Y2
	WIDEN512(Y2, 64)
	WIDEN512(Y3, 128)
	VEXTRACTI64X4 $1, Z3, Y3
	WIDEN512(Y3, 192)
	VZEROUPPER
	RET

// func gatherAVX2(l *lanes, list []uint32, others int, words []uint64, table *changes, next *uint32)
TEXT ·gatherAVX2(SB), NOSPLIT, $0-80
	MOVQ l+0(FP), DI
	MOVQ list_base+8(FP), SI
	MOVQ list_len+16(FP), DX
	MOVQ others+32(FP), R9
	MOVQ words_base+40(FP), R8
	MOVQ table+64(FP), AX
	MOVQ next+72(FP), R10
	LEAQ (SI)(DX*4), DX
	SUBQ SI, R10
	VBROADCASTI128 (AX), Y4
	VBROADCASTI128 16(AX), Y5
	VPBROADCASTQ constants<>+20(SB), Y6
	VMOVDQU spread<>+0(SB), Y7
	VMOVDQU spread<>+32(SB), Y8
	VPXOR Y10, Y10, Y10
	VPXOR Y11, Y11, Y11
	VPXOR Y12, Y12, Y12
	VPXOR Y13, Y13, Y13

// COUNT adds one to the bytes whose bits are set in half of the word in Y2.
#define COUNT(half, counts) \
	VPSHUFB half, Y2, Y3; \
	VPAND Y6, Y3, Y3; \
	VPCMPEQB Y6, Y3, Y3; \
	VPSUBB Y3, counts, counts

#define LOOKUP(counts, table, sums) \
	VPSHUFB counts, table, Y3; \
	VPADDB Y3, sums, sums

constraint:
	PREFETCHNTA (SI)(R10*1)
	LEAQ (SI)(R9*4), CX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1

member:
	MOVL (SI), AX
	VPBROADCASTQ (R8)(AX*8), Y2
	COUNT(Y7, Y0)
	COUNT(Y8, Y1)
	ADDQ $4, SI
	CMPQ SI, CX
	JB member

	LOOKUP(Y0, Y4, Y10)
	LOOKUP(Y1, Y4, Y11)
	LOOKUP(Y0, Y5, Y12)
	LOOKUP(Y1, Y5, Y13)
	CMPQ SI, DX
	JB constraint

#define WIDEN256(low, whole, offset) \
	VPMOVSXBW low, Y0; \
	VPADDW (lanes_sums+offset)(DI), Y0, Y0; \
	VMOVDQU Y0, (lanes_sums+offset)(DI); \
	VEXTRACTI128 $1, whole, X0; \
	VPMOVSXBW X0, Y0; \
	VPADDW (lanes_sums+offset+32)(DI), Y0, Y0; \
	VMOVDQU Y0, (lanes_sums+offset+32)(DI)

	WIDEN256(X10, Y10, 0)
	WIDEN256(X11, Y11, 64)
	WIDEN256(X12, Y12, 128)
	WIDEN256(X13, Y13, 192)
	VZEROUPPER
	RET

// SCREEN handles the lanes from CX on, with the same steps at either width. It leaves in
// r0 the quantity to compare. Registers r8 to r14 hold the constants that SETUP loads.
#define SETUP(r8, r9, r10, r11, r12, r13, r14) \
	VBROADCASTSS constants<>+0(SB), r8; \
	VBROADCASTSS constants<>+4(SB), r9; \
	VBROADCASTSS constants<>+8(SB), r10; \
	VBROADCASTSS constants<>+12(SB), r11; \
	VBROADCASTSS constants<>+16(SB), r12; \
	VBROADCASTSS lanes_violation(DI), r13; \
	VMOVUPS signShifts<>(SB), r14; \
	XORL CX, CX; \
	XORL R8, R8; \
	XORL R9, R9

#define ROTATE(bits, x, spare) \
	VPSLLD $bits, x, spare; \
	VPSRLD $(32-bits), x, x; \
	VORPS spare, x, x

#define SCREEN(r0, r1, r2, r3, r4, r5, r8, r11, r12, r13, r14) \
	VMOVUPS (lanes_streams+0)(DI)(CX*4), r0; \
	VMOVUPS (lanes_streams+256)(DI)(CX*4), r1; \
	VMOVUPS (lanes_streams+768)(DI)(CX*4), r3; \
	VPADDD r0, r3, r4; \
	ROTATE(7, r4, r5); \
	VPADDD r0, r4, r4; \
	VMOVUPS r4, lanes_random(DI)(CX*4); \
	VXORPS (lanes_streams+512)(DI)(CX*4), r0, r2; \
	VXORPS r1, r3, r3; \
	VXORPS r3, r0, r0; \
	VMOVUPS r0, (lanes_streams+0)(DI)(CX*4); \
	VXORPS r2, r1, r0; \
	VMOVUPS r0, (lanes_streams+256)(DI)(CX*4); \
	VPSLLD $9, r1, r1; \
	VXORPS r1, r2, r2; \
	VMOVUPS r2, (lanes_streams+512)(DI)(CX*4); \
	ROTATE(11, r3, r5); \
	VMOVUPS r3, (lanes_streams+768)(DI)(CX*4); \
	VPSRLD $1, r4, r4; \
	VORPS r12, r4, r4; \
	VCVTDQ2PS r4, r4; \
	VCVTDQ2PS r4, r4; \
	VMULPS r8, r4, r4; \
	VPMOVSXWD (lanes_sums+0)(DI)(CX*2), r0; \
	VPMOVSXWD (lanes_sums+128)(DI)(CX*2), r1; \
	VCVTDQ2PS r0, r0; \
	VCVTDQ2PS r1, r1; \
	VMULPS r13, r0, r0; \
	VMULPS lanes_bias(DI)(CX*4), r1, r1; \
	VADDPS r1, r0, r0; \
	VMOVD SI, X1; \
	VPBROADCASTD X1, r1; \
	VPSLLVD r14, r1, r1; \
	VANDPS r11, r1, r1; \
	VXORPS r1, r0, r0; \
	VADDPS r4, r0, r0

// COLLECT files the masks in AX and BX, and moves on by so many lanes.
#define COLLECT(width) \
	SHLQ CX, AX; \
	SHLQ CX, BX; \
	ORQ AX, R8; \
	ORQ BX, R9; \
	SHRQ $width, SI; \
	ADDQ $width, CX

// func screenAVX512(l *lanes, spins uint64) (possible, sure uint64)
TEXT ·screenAVX512(SB), NOSPLIT, $0-32
	MOVQ l+0(FP), DI
	MOVQ spins+8(FP), SI
	SETUP(Z8, Z9, Z10, Z11, Z12, Z13, Z14)

group:
	SCREEN(Z0, Z1, Z2, Z3, Z4, Z5, Z8, Z11, Z12, Z13, Z14)
	VCMPPS $1, Z9, Z0, K1
	VCMPPS $1, Z10, Z0, K2
	KMOVW K1, AX
	KMOVW K2, BX
	COLLECT(16)
	CMPQ CX, $const_Lanes
	JB group

	MOVQ R8, possible+16(FP)
	MOVQ R9, sure+24(FP)
	VZEROUPPER
	RET

// func screenAVX2(l *lanes, spins uint64) (possible, sure uint64)
TEXT ·screenAVX2(SB), NOSPLIT, $0-32
	MOVQ l+0(FP), DI
	MOVQ spins+8(FP), SI
	SETUP(Y8, Y9, Y10, Y11, Y12, Y13, Y14)

group:
	SCREEN(Y0, Y1, Y2, Y3, Y4, Y5, Y8, Y11, Y12, Y13, Y14)
	VCMPPS $1, Y9, Y0, Y1
	VCMPPS $1, Y10, Y0, Y2
	VMOVMSKPS Y1, AX
	VMOVMSKPS Y2, BX
	COLLECT(8)
	CMPQ CX, $const_Lanes
	JB group

	MOVQ R8, possible+16(FP)
	MOVQ R9, sure+24(FP)
	VZEROUPPER
	RET

// func commitAVX512(l *lanes, spins, flips uint64) (solved uint64)
TEXT ·commitAVX512(SB), NOSPLIT, $0-32
	MOVQ l+0(FP), DI
	KMOVQ spins+8(FP), K1
	KMOVQ flips+16(FP), K2
	VPXORD Z4, Z4, Z4
	VPTERNLOGD $0xff, Z5, Z5, Z5 // every element is -1
	XORL CX, CX
	XORL R8, R8

// ADVANCE adds a sum, negated where the spin is +, to the counts of the lanes that flip.
#define ADVANCE(sum, counts) \
	VPMOVSXWD (lanes_sums+sum)(DI)(CX*2), Z0; \
	VPSUBD Z0, Z4, K1, Z0; \
	VMOVDQU32 counts(DI)(CX*4), Z1; \
	VPADDD Z0, Z1, K2, Z1; \
	VMOVDQU32 Z1, counts(DI)(CX*4)

group:
	ADVANCE(128, lanes_freezing)
	ADVANCE(0, lanes_violated)
	VPTESTNMD Z1, Z1, K2, K3
	VPMINSD lanes_lowest(DI)(CX*4), Z1, Z1
	VMOVDQU32 Z1, lanes_lowest(DI)(CX*4)
	VMOVDQU32 lanes_accepted(DI)(CX*4), Z1
	VPSUBD Z5, Z1, K2, Z1
	VMOVDQU32 Z1, lanes_accepted(DI)(CX*4)
	KMOVW K3, AX
	SHLQ CX, AX
	ORQ AX, R8
	KSHIFTRQ $16, K1, K1
	KSHIFTRQ $16, K2, K2
	ADDQ $16, CX
	CMPQ CX, $const_Lanes
	JB group

	MOVQ R8, solved+24(FP)
	VZEROUPPER
	RET

DATA ramp<>+0(SB)/8, $0x0706050403020100
GLOBL ramp<>(SB), RODATA|NOPTR, $8

#define BROADCAST(value, to) \
	MOVQ $value, AX; \
	VPBROADCASTQ AX, to

// SCRAMBLE is x ^= x >> bits, a step of splitmix64.
#define SCRAMBLE(bits, from, to) \
	VPSRLQ $bits, from, Z1; \
	VPXORQ Z1, from, to

// func drawAVX512(p *plan, words []int32, moves int) int
TEXT ·drawAVX512(SB), NOSPLIT, $0-48
	MOVQ p+0(FP), DI
	MOVQ words_base+8(FP), SI
	MOVQ moves+32(FP), DX
	VPBROADCASTQ words_len+16(FP), Z16
	VPBROADCASTQ plan_perViolation(DI), Z17
	VPBROADCASTQ plan_perFreezing(DI), Z18
	BROADCAST(const_planReach, Z19)
	BROADCAST(0xbf58476d1ce4e5b9, Z20)
	BROADCAST(0x94d049bb133111eb, Z21)
	BROADCAST(0x9e3779b97f4a7c15, Z22)
	BROADCAST(8, Z23)
	BROADCAST(0x0000000100000001, Z24)
	VPSLLD $31, Y24, Y25 // the least int32
	VPMOVZXBQ ramp<>(SB), Z26
	VPADDQ.BCST plan_first(DI), Z26, Z26 // the numbers of the moves
	VPMULLQ Z22, Z26, Z27
	VPADDQ.BCST plan_stream(DI), Z27, Z27 // and their counters
	VPSLLQ $3, Z22, Z22
	MOVBLZX plan_sequential(DI), AX
	NEGL AX
	KMOVW AX, K4
	MOVL $0xff, R9
	XORL CX, CX
	XORL R8, R8

group:
	MOVQ DX, BX
	SUBQ CX, BX
	MOVL $8, AX
	CMPQ BX, AX
	CMOVQGT AX, BX
	BZHIL BX, R9, BX
	KMOVW BX, K1 // the moves that are left, of these eight
	KMOVW BX, K2
	SCRAMBLE(30, Z27, Z0)
	VPMULLQ Z20, Z0, Z0
	SCRAMBLE(27, Z0, Z0)
	VPMULLQ Z21, Z0, Z0
	SCRAMBLE(31, Z0, Z0)
	VPSRLQ $32, Z0, Z2
	VPMULUDQ Z16, Z2, Z2
	VPSRLQ $32, Z2, Z2
	VMOVDQA64 Z26, K4, Z2
	VPXOR Y3, Y3, Y3
	VPGATHERQD (SI)(Z2*4), K2, Y3
	VPMOVQD Z2, Y2
	VMOVDQU Y2, plan_sites(DI)(CX*4)
	VPSLLD $15, Y3, Y4
	VPSRAD $16, Y4, Y4 // freezing
	VPSRAD $1, Y3, Y5
	VPSUBD Y4, Y5, Y5
	VPSRAD $16, Y5, Y5 // violated
	VPMOVSXDQ Y4, Z4
	VPMOVSXDQ Y5, Z5
	VPMULLQ Z18, Z4, Z4
	VPMULLQ Z17, Z5, Z5
	VPMOVQD Z0, Y0
	VPSRLD $1, Y0, Y0
	VPORD Y24, Y0, Y0
	VCVTDQ2PD Y0, Z0
	VPSRLQ $32, Z0, Z0
	VPADDQ Z4, Z0, Z0
	VPADDQ Z5, Z0, Z0
	VPCMPGTQ Z0, Z19, K1, K3
	VMOVDQA32 Y25, K3, Y3
	VMOVDQU Y3, plan_rejected(DI)(CX*4)
	VPCOMPRESSD Y2, K3, Y2
	VMOVDQU Y2, plan_likely(DI)(R8*4)
	KMOVW K3, AX
	POPCNTL AX, AX
	ADDQ AX, R8
	VPADDQ Z23, Z26, Z26
	VPADDQ Z22, Z27, Z27
	ADDQ $8, CX
	CMPQ CX, DX
	JB group

	MOVQ R8, ret+40(FP)
	VZEROUPPER
	RET

// func prefetch(first unsafe.Pointer, count int)
TEXT ·prefetch(SB), NOSPLIT, $0-16
	MOVQ first+0(FP), SI
	MOVQ count+8(FP), CX
	ADDQ SI, CX
	ANDQ $-64, SI

line:
	PREFETCHT0 (SI)
	ADDQ $64, SI
	CMPQ SI, CX
	JB line
	RET
