namespace Lariat;

/// <summary>A function of one number. As a struct type argument it costs no allocation.</summary>
internal interface ICurve
{
    double At(double x);
}

/// <summary>Roots and minima of a smooth function of log λ.</summary>
internal static class LineSearch
{
    private const int MostSteps = 100;

    /// <summary>Where a falling function is within the tolerance of zero, or else the bound that is nearest to that.</summary>
    public static double Root<TCurve>(TCurve curve, double guess, double least, double most, double tolerance) where TCurve : ICurve, allows ref struct
    {
        double b = Math.Clamp(guess, least, most), atB = curve.At(b), a = b, atA = atB;
        for (double stride = 1; atA > 0 == atB > 0; stride *= 2)
        {
            if (Math.Abs(atB) <= tolerance || b == (atB > 0 ? most : least)) return b;
            (a, atA, b) = (b, atB, Math.Clamp(b + Math.CopySign(stride, atB), least, most));
            atB = curve.At(b);
        }

        // False position, with Anderson and Björck's scaling of the end that stays.
        for (int step = 0; step < MostSteps && Math.Abs(atB) > tolerance && Math.Abs(b - a) > 1e-12; step++)
        {
            double next = b - (atB * (b - a) / (atB - atA)), atNext = curve.At(next);
            if (atNext > 0 != atB > 0) (a, atA) = (b, atB);
            else atA *= atNext / atB < 1 ? 1 - (atNext / atB) : 0.5;
            (b, atB) = (next, atNext);
        }

        return b;
    }

    /// <summary>Brent's search between two bounds, from a point that is no higher than either.</summary>
    public static double Minimum<TCurve>(TCurve curve, double low, double high, double best, double atBest, double tolerance)
        where TCurve : ICurve, allows ref struct
    {
        const double Golden = 0.3819660112501051;
        double second = best, atSecond = atBest, third = best, atThird = atBest, move = 0, earlierMove = 0;
        for (int step = 0; step < MostSteps && Math.Max(best - low, high - best) > 2 * tolerance; step++)
        {
            double r = (best - second) * (atBest - atThird), q = (best - third) * (atBest - atSecond);
            double toVertex = (((best - second) * r) - ((best - third) * q)) / (2 * (q - r)), wider = high - best > best - low ? high - best : low - best;
            bool trusted = Math.Abs(toVertex) < Math.Abs(earlierMove) / 2 && best + toVertex > low && best + toVertex < high;
            (earlierMove, move) = trusted ? (move, toVertex) : (wider, Golden * wider);
            double next = best + (Math.Abs(move) >= tolerance ? move : Math.CopySign(tolerance, wider)), atNext = curve.At(next);
            if (atNext < atBest)
            {
                (low, high) = next < best ? (low, best) : (best, high);
                (third, atThird, second, atSecond, best, atBest) = (second, atSecond, best, atBest, next, atNext);
                continue;
            }

            (low, high) = next < best ? (next, high) : (low, next);
            if (atNext <= atSecond || second == best) (third, atThird, second, atSecond) = (second, atSecond, next, atNext);
            else if (atNext <= atThird || third == best || third == second) (third, atThird) = (next, atNext);
        }

        return best;
    }
}
