using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>The register tile behind every matrix product: three vectors by four columns in twelve accumulators, or by eight in twenty-four.</summary>
internal static unsafe class MicroKernel
{
    /// <summary>A tile's height, in vectors.</summary>
    public const int Height = 3;

    /// <summary>tile ← tile + factor·AᵀB, for three packed panels of A and a tile's packed columns of B.</summary>
    [MethodImpl(Hot)]
    public static void Accumulate<TTile, T, TVector>(int depth, T* a, T* b, nint panelLength, double* factor, double* tile, nint stride)
        where TTile : ITile<T, TVector> where T : unmanaged where TVector : unmanaged
    {
        TVector c00 = default, c10 = default, c20 = default, c01 = default, c11 = default, c21 = default;
        TVector c02 = default, c12 = default, c22 = default, c03 = default, c13 = default, c23 = default;
        TVector c04 = default, c14 = default, c24 = default, c05 = default, c15 = default, c25 = default;
        TVector c06 = default, c16 = default, c26 = default, c07 = default, c17 = default, c27 = default;
        int lanes = TTile.Lanes;
        T* middle = a + panelLength, bottom = middle + panelLength;

        // Each pair of B's columns lies within one panel.
        T* b2 = b + (2 / lanes * panelLength) + (2 % lanes), b4 = b + (4 / lanes * panelLength) + (4 % lanes), b6 = b + (6 / lanes * panelLength) + (6 % lanes);
        for (nint k = 0, end = (nint)depth * lanes; k < end; k += lanes)
        {
            TVector a0 = *(TVector*)(a + k), a1 = *(TVector*)(middle + k), a2 = *(TVector*)(bottom + k);
            Step<TTile, T, TVector>(a0, a1, a2, b + k, ref c00, ref c10, ref c20);
            Step<TTile, T, TVector>(a0, a1, a2, b + k + 1, ref c01, ref c11, ref c21);
            Step<TTile, T, TVector>(a0, a1, a2, b2 + k, ref c02, ref c12, ref c22);
            Step<TTile, T, TVector>(a0, a1, a2, b2 + k + 1, ref c03, ref c13, ref c23);
            if (TTile.Columns == 4) continue;
            Step<TTile, T, TVector>(a0, a1, a2, b4 + k, ref c04, ref c14, ref c24);
            Step<TTile, T, TVector>(a0, a1, a2, b4 + k + 1, ref c05, ref c15, ref c25);
            Step<TTile, T, TVector>(a0, a1, a2, b6 + k, ref c06, ref c16, ref c26);
            Step<TTile, T, TVector>(a0, a1, a2, b6 + k + 1, ref c07, ref c17, ref c27);
        }

        // The factor comes by address: held in a register through the loop, it would push an accumulator out.
        double scale = *factor;
        AddColumn<TTile, T, TVector>(tile, scale, c00, c10, c20);
        AddColumn<TTile, T, TVector>(tile + stride, scale, c01, c11, c21);
        AddColumn<TTile, T, TVector>(tile + (2 * stride), scale, c02, c12, c22);
        AddColumn<TTile, T, TVector>(tile + (3 * stride), scale, c03, c13, c23);
        if (TTile.Columns == 4) return;
        AddColumn<TTile, T, TVector>(tile + (4 * stride), scale, c04, c14, c24);
        AddColumn<TTile, T, TVector>(tile + (5 * stride), scale, c05, c15, c25);
        AddColumn<TTile, T, TVector>(tile + (6 * stride), scale, c06, c16, c26);
        AddColumn<TTile, T, TVector>(tile + (7 * stride), scale, c07, c17, c27);
    }

    [MethodImpl(Inline)]
    private static void Step<TTile, T, TVector>(TVector a0, TVector a1, TVector a2, T* entry, ref TVector top, ref TVector middle, ref TVector bottom)
        where TTile : ITile<T, TVector> where T : unmanaged where TVector : unmanaged
    {
        TVector value = TTile.Broadcast(entry);
        top = TTile.Fma(a0, value, top);
        middle = TTile.Fma(a1, value, middle);
        bottom = TTile.Fma(a2, value, bottom);
    }

    [MethodImpl(Inline)]
    private static void AddColumn<TTile, T, TVector>(double* column, double scale, TVector top, TVector middle, TVector bottom)
        where TTile : ITile<T, TVector> where T : unmanaged where TVector : unmanaged
    {
        TTile.AddTo(column, scale, top);
        TTile.AddTo(column + TTile.Lanes, scale, middle);
        TTile.AddTo(column + (2 * TTile.Lanes), scale, bottom);
    }
}
