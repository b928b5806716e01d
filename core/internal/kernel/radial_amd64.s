// These two loops are short enough to be written by hand. radial.go defines what they compute.

#include "go_asm.h"
#include "textflag.h"

// RADIALS leaves φ about the four centres from index AX in Y3.
// SI holds the centres, and Y0 to Y2 hold x, y and the core.
#define RADIALS \
	VSUBPD  Radials_X(SI)(AX*8), Y0, Y3 \
	VSUBPD  Radials_Y(SI)(AX*8), Y1, Y4 \
	VMULPD  Y3, Y3, Y3                  \
	VMULPD  Y4, Y4, Y4                  \
	VADDPD  Y4, Y3, Y3                  \
	VADDPD  Y2, Y3, Y3                  \
	VSQRTPD Y3, Y3                      \
	VSQRTPD Y3, Y4                      \
	VMULPD  Y4, Y3, Y3

// func radialsAVX2(dst *[MostCentres]float64, centres *Radials, count int, x, y, core float64)
TEXT ·radialsAVX2(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DI
	MOVQ         centres+8(FP), SI
	MOVQ         count+16(FP), CX
	VBROADCASTSD x+24(FP), Y0
	VBROADCASTSD y+32(FP), Y1
	VBROADCASTSD core+40(FP), Y2
	XORQ         AX, AX

next:
	RADIALS
	VMOVUPD Y3, (DI)(AX*8)
	ADDQ    $const_radialLanes, AX
	CMPQ    AX, CX
	JLT     next
	VZEROUPPER
	RET

// func radialSumAVX2(weights *[MostCentres]float64, centres *Radials, count int, x, y, core float64) float64
TEXT ·radialSumAVX2(SB), NOSPLIT, $0-56
	MOVQ         weights+0(FP), DI
	MOVQ         centres+8(FP), SI
	MOVQ         count+16(FP), CX
	VBROADCASTSD x+24(FP), Y0
	VBROADCASTSD y+32(FP), Y1
	VBROADCASTSD core+40(FP), Y2
	VXORPD       Y5, Y5, Y5
	XORQ         AX, AX

next:
	RADIALS
	VMULPD (DI)(AX*8), Y3, Y3
	VADDPD Y3, Y5, Y5
	ADDQ   $const_radialLanes, AX
	CMPQ   AX, CX
	JLT    next

	// The upper two sums are added to the lower two, and then those to each other.
	VEXTRACTF128 $1, Y5, X3
	VADDPD       X3, X5, X5
	VHADDPD      X5, X5, X5
	VZEROUPPER
	MOVSD        X5, ret+48(FP)
	RET
