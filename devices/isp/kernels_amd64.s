// The kernels of kernels.go, 16 samples at a time. AX counts samples up to CX, which is
// never 0.

#include "go_asm.h"
#include "textflag.h"

// WORDS and LONGS fill a register with the low 16 or 32 bits of DX.
#define WORDS(x, y) VMOVD DX, x; VPBROADCASTW x, y
#define LONGS(x, y) VMOVD DX, x; VPBROADCASTD x, y

#define NEXT \
	ADDQ $const_vector, AX; \
	CMPQ AX, CX;            \
	JLT  loop;              \
	VZEROUPPER

TEXT ·subtractAVX2(SB), NOSPLIT, $0-36
	MOVQ  line_base+0(FP), DI
	MOVQ  line_len+8(FP), CX
	VMOVQ shift+24(FP), X1
	LEAQ  black+32(FP), DX
	VPBROADCASTD (DX), Y2
	XORQ  AX, AX

loop:
	VMOVDQU  (DI)(AX*2), Y0
	VPSLLW   X1, Y0, Y0
	VPSUBUSW Y2, Y0, Y0
	VMOVDQU  Y0, (DI)(AX*2)
	NEXT
	RET

TEXT ·gainAVX2(SB), NOSPLIT, $0-52
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ src_base+24(FP), SI
	LEAQ gains+48(FP), DX
	VPBROADCASTD (DX), Y1
	MOVL $const_mixed, DX
	WORDS(X2, Y2)
	XORQ AX, AX

loop:
	VPMULHUW (SI)(AX*2), Y1, Y0
	VPMINUW  Y2, Y0, Y0
	VPSLLW   $3, Y0, Y0
	VMOVDQU  Y0, (DI)(AX*2)
	NEXT
	RET

TEXT ·demosaicAVX2(SB), NOSPLIT, $0-152
	MOVQ first+144(FP), CX
	SHLL $4, CX
	MOVL $0xffff, DX
	SHLL CX, DX
	LONGS(X7, Y7)                 // set at the samples that are not green
	MOVQ own_base+0(FP), DI
	MOVQ own_len+8(FP), CX
	MOVQ green_base+24(FP), R8
	MOVQ other_base+48(FP), R9
	MOVQ above_base+72(FP), R10
	MOVQ line_base+96(FP), SI
	MOVQ below_base+120(FP), R11
	XORQ AX, AX

loop:
	VMOVDQU   2(SI)(AX*2), Y0     // here
	VMOVDQU   (SI)(AX*2), Y1
	VPAVGW    4(SI)(AX*2), Y1, Y1 // across
	VMOVDQU   2(R10)(AX*2), Y2
	VPAVGW    2(R11)(AX*2), Y2, Y2 // upright
	VMOVDQU   (R10)(AX*2), Y3
	VPAVGW    4(R10)(AX*2), Y3, Y3
	VMOVDQU   (R11)(AX*2), Y4
	VPAVGW    4(R11)(AX*2), Y4, Y4
	VPAVGW    Y4, Y3, Y3          // the four corners
	VPAVGW    Y2, Y1, Y4          // the four sides
	VPBLENDVB Y7, Y0, Y1, Y1
	VPBLENDVB Y7, Y4, Y0, Y0
	VPBLENDVB Y7, Y3, Y2, Y2
	VMOVDQU   Y1, (DI)(AX*2)
	VMOVDQU   Y0, (R8)(AX*2)
	VMOVDQU   Y2, (R9)(AX*2)
	NEXT
	RET

TEXT ·mixAVX2(SB), NOSPLIT, $0-108
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    a_base+24(FP), R8
	MOVQ    b_base+48(FP), R9
	MOVQ    c_base+72(FP), R10
	LEAQ    w+96(FP), SI
	VPBROADCASTD weights_of(SI), Y8 // of a and b, side by side
	MOVWLZX weights_of+4(SI), DX
	LONGS(X9, Y9)                   // of c, beside 0
	VPBROADCASTD weights_offset(SI), Y10
	MOVL    $const_mixed, DX
	WORDS(X11, Y11)
	XORQ    AX, AX

loop:
	VMOVDQU    (R8)(AX*2), Y0
	VMOVDQU    (R9)(AX*2), Y1
	VMOVDQU    (R10)(AX*2), Y2
	VPUNPCKHWD Y1, Y0, Y3
	VPUNPCKLWD Y1, Y0, Y0
	VPUNPCKHWD Y2, Y2, Y4
	VPUNPCKLWD Y2, Y2, Y2
	VPMADDWD   Y8, Y0, Y0
	VPMADDWD   Y8, Y3, Y3
	VPMADDWD   Y9, Y2, Y2
	VPMADDWD   Y9, Y4, Y4
	VPADDD     Y2, Y0, Y0
	VPADDD     Y4, Y3, Y3
	VPADDD     Y10, Y0, Y0
	VPADDD     Y10, Y3, Y3
	VPSRAD     $const_mixShift, Y0, Y0
	VPSRAD     $const_mixShift, Y3, Y3
	VPACKUSDW  Y3, Y0, Y0
	VPMINUW    Y11, Y0, Y0
	VMOVDQU    Y0, (DI)(AX*2)
	NEXT
	RET

TEXT ·addAVX2(SB), NOSPLIT, $0-50
	MOVQ    sums_base+0(FP), DI
	MOVQ    line_base+24(FP), SI
	MOVQ    line_len+32(FP), CX
	MOVWLZX weight+48(FP), DX
	WORDS(X1, Y1)
	XORQ    AX, AX

loop:
	VMOVDQU   (SI)(AX*2), Y0
	VPSLLW    $3, Y0, Y0
	VPMULHRSW Y1, Y0, Y0
	VPADDW    (DI)(AX*2), Y0, Y0
	VMOVDQU   Y0, (DI)(AX*2)
	NEXT
	RET

TEXT ·narrowAVX2(SB), NOSPLIT, $0-48
	MOVQ codes_base+0(FP), DI
	MOVQ codes_len+8(FP), CX
	MOVQ line_base+24(FP), SI
	MOVL $64, DX
	WORDS(X2, Y2)
	XORQ AX, AX

loop:
	VPADDUSW     (SI)(AX*2), Y2, Y0
	VPSRLW       $7, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPACKUSWB    X1, X0, X0
	VMOVDQU      X0, (DI)(AX*1)
	NEXT
	RET

TEXT ·halveAVX2(SB), NOSPLIT, $0-48
	MOVQ codes_base+0(FP), DI
	MOVQ codes_len+8(FP), CX
	MOVQ line_base+24(FP), SI
	MOVL $0xffff, DX
	LONGS(X3, Y3)
	MOVL $128, DX
	LONGS(X2, Y2)
	XORQ AX, AX

loop:
	VMOVDQU      (SI)(AX*4), Y0
	VMOVDQU      32(SI)(AX*4), Y1
	VPSRLD       $16, Y0, Y4
	VPSRLD       $16, Y1, Y5
	VPAND        Y3, Y0, Y0
	VPAND        Y3, Y1, Y1
	VPADDD       Y4, Y0, Y0
	VPADDD       Y5, Y1, Y1
	VPADDD       Y2, Y0, Y0
	VPADDD       Y2, Y1, Y1
	VPSRLD       $8, Y0, Y0
	VPSRLD       $8, Y1, Y1
	VPACKUSDW    Y1, Y0, Y0
	VPERMQ       $0xd8, Y0, Y0 // packing works within each half
	VEXTRACTI128 $1, Y0, X1
	VPACKUSWB    X1, X0, X0
	VMOVDQU      X0, (DI)(AX*1)
	NEXT
	RET

// PAIRS gathers the samples of four sums, from the nth of this round on, and weighs them two by two.
#define PAIRS(n, y) \
	VMOVDQU    (4*n)(R8)(AX*4), X4;   \
	VPCMPEQD   Y5, Y5, Y5;            \
	VPGATHERDQ Y5, (SI)(X4*2), y;     \
	VPMINUW    Y6, y, y;              \
	VPMADDWD   (8*n)(R9)(AX*8), y, y

// EIGHT leaves eight codes as words in x, the lower half of y.
#define EIGHT(n, x, y) \
	PAIRS(n, y);             \
	PAIRS((n+4), Y3);        \
	VPHADDD      Y3, y, y;   \
	VPERMQ       $0xd8, y, y; \
	VPADDD       Y7, y, y;   \
	VPSRLD       $22, y, y;  \
	VEXTRACTI128 $1, y, X3;  \
	VPACKUSDW    X3, x, x

TEXT ·resampleAVX2(SB), NOSPLIT, $0-96
	MOVQ codes_base+0(FP), DI
	MOVQ codes_len+8(FP), CX
	MOVQ line_base+24(FP), SI
	MOVQ first_base+48(FP), R8
	MOVQ weights_base+72(FP), R9
	MOVL $0x7fff, DX
	WORDS(X6, Y6)                 // the products are signed
	MOVL $(1<<21), DX
	LONGS(X7, Y7)
	XORQ AX, AX

loop:
	EIGHT(0, X0, Y0)
	EIGHT(8, X1, Y1)
	VPACKUSWB X1, X0, X0
	VMOVDQU   X0, (DI)(AX*1)
	NEXT
	RET
