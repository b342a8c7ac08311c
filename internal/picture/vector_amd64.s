// Eight samples at a time. AX counts samples up to CX.

#include "textflag.h"

// LONGS fills a register with DX.
#define LONGS(x, y) VMOVD DX, x; VPBROADCASTD x, y

// STORE narrows Y0 to words.
#define STORE \
	VEXTRACTI128 $1, Y0, X1; \
	VPACKUSDW    X1, X0, X0; \
	VMOVDQU      X0, (DI)(AX*2)

#define NEXT \
	ADDQ $8, AX; \
	CMPQ AX, CX; \
	JLT  loop;   \
	VZEROUPPER

// The steps and their rounding are those of table.fill.
TEXT ·rampAVX2(SB), NOSPLIT, $0-40
	MOVQ         codes+0(FP), DI
	MOVQ         samples+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS gain+24(FP), Y2
	VBROADCASTSS black+28(FP), Y3
	VBROADCASTSS span+32(FP), Y4
	VBROADCASTSS full+36(FP), Y5
	MOVL         $0x467ffc00, DX // 16383, the last level
	LONGS(X6, Y6)
	MOVL         $0x3f800000, DX // 1
	LONGS(X7, Y7)
	MOVL         $0x3f000000, DX // 0.5
	LONGS(X8, Y8)
	XORQ         AX, AX

loop:
	VPMOVZXWD  (SI)(AX*2), Y0
	VPSRLD     $2, Y0, Y0
	VCVTDQ2PS  Y0, Y0
	VDIVPS     Y6, Y0, Y0
	VMULPS     Y2, Y0, Y0
	VMINPS     Y7, Y0, Y0
	VMULPS     Y4, Y0, Y0
	VADDPS     Y3, Y0, Y0
	VMINPS     Y7, Y0, Y0
	VMULPS     Y5, Y0, Y0
	VADDPS     Y8, Y0, Y0
	VCVTTPS2DQ Y0, Y0
	STORE
	NEXT
	RET

TEXT ·meansAVX2(SB), NOSPLIT, $0-48
	MOVQ   dst+0(FP), DI
	MOVQ   sums+8(FP), SI
	MOVQ   before+16(FP), R8
	MOVQ   after+24(FP), R9
	MOVQ   n+32(FP), CX
	MOVL   inner+40(FP), DX
	LONGS(X5, Y5)
	MOVL   outer+44(FP), DX
	LONGS(X6, Y6)
	MOVL   $0x80000000, DX
	LONGS(X7, Y7)
	VPSRLQ $32, Y7, Y7 // a half, to round with
	XORQ   AX, AX

loop:
	// The products have 64 bits, so the even and the odd samples go apart.
	VMOVDQU   (SI)(AX*4), Y0
	VPMOVZXWD (R8)(AX*2), Y1
	VPMOVZXWD (R9)(AX*2), Y2
	VPADDD    Y2, Y1, Y1
	VPSRLQ    $32, Y0, Y2
	VPSRLQ    $32, Y1, Y3
	VPMULUDQ  Y5, Y0, Y0
	VPMULUDQ  Y6, Y1, Y1
	VPMULUDQ  Y5, Y2, Y2
	VPMULUDQ  Y6, Y3, Y3
	VPADDQ    Y1, Y0, Y0
	VPADDQ    Y3, Y2, Y2
	VPADDQ    Y7, Y0, Y0
	VPADDQ    Y7, Y2, Y2
	VPSRLQ    $32, Y0, Y0
	VPBLENDD  $0xaa, Y2, Y0, Y0
	STORE
	NEXT
	RET

TEXT ·slideAVX2(SB), NOSPLIT, $0-32
	MOVQ sums+0(FP), DI
	MOVQ leaving+8(FP), R8
	MOVQ entering+16(FP), R9
	MOVQ n+24(FP), CX
	XORQ AX, AX

loop:
	VPMOVZXWD (R9)(AX*2), Y0
	VPMOVZXWD (R8)(AX*2), Y1
	VPSUBD    Y1, Y0, Y0
	VPADDD    (DI)(AX*4), Y0, Y0
	VMOVDQU   Y0, (DI)(AX*4)
	NEXT
	RET

TEXT ·runAVX2(SB), NOSPLIT, $0-32
	MOVQ         sums+0(FP), DI
	MOVQ         leaving+8(FP), R8
	MOVQ         entering+16(FP), R9
	MOVQ         n+24(FP), CX
	VPBROADCASTQ (DI), Y3 // the pair of sums so far
	XORQ         AX, AX

loop:
	VPMOVZXWD  (R9)(AX*2), Y0
	VPMOVZXWD  (R8)(AX*2), Y1
	VPSUBD     Y1, Y0, Y0
	VPSLLDQ    $8, Y0, Y1        // in each half, the first pair is added to the second
	VPADDD     Y1, Y0, Y0
	VPSHUFD    $0xee, Y0, Y1     // and the lower half's total to the upper half
	VPERM2I128 $0x08, Y1, Y1, Y1
	VPADDD     Y1, Y0, Y0
	VPERMQ     $0xff, Y0, Y1
	VPADDD     Y3, Y0, Y0
	VPADDD     Y1, Y3, Y3
	VMOVDQU    Y0, 8(DI)(AX*4)
	NEXT
	RET
