using System.Globalization;
using System.Numerics;

namespace Lariat.Files;

/// <summary>Turns a whole number with a scale into the nearest double, which is what its text would be read as.</summary>
internal static class Decimals
{
    private const long Exact = 1L << 53;
    private const int MostExactPower = 22;

    public static double Of(ReadOnlySpan<byte> twosComplement, bool isBigEndian, int scale) =>
        Of(new BigInteger(twosComplement, isUnsigned: false, isBigEndian), scale);

    public static double Of(BigInteger unscaled, int scale) => unscaled > -Exact && unscaled < Exact && scale is >= 0 and <= MostExactPower
        ? (long)unscaled / Math.Pow(10, scale)
        : double.Parse(FormattableString.Invariant($"{unscaled}e{-scale}"), CultureInfo.InvariantCulture);
}
