namespace Lariat;

// The upkeep of the basis: what each slot is for, and its direction.
internal readonly ref partial struct Simplex
{
    private enum Slot
    {
        /// <summary>Free, and the objective is piecewise linear along it.</summary>
        Flat,

        /// <summary>Free, of unit curvature, and conjugate to the other curved slots.</summary>
        Curved,

        /// <summary>Free, but it moves no residual: the columns are dependent.</summary>
        Idle,

        /// <summary>Taken by a row, whose residual is zero.</summary>
        Held,
    }

    /// <summary>Makes a free direction conjugate to the curved ones, and sees whether it has curvature of its own.</summary>
    private void Classify(int slot)
    {
        _slots[slot] = Slot.Flat;
        double stiffest = Vectors.MaxAbs(_problem.Ridge);
        if (stiffest == 0) return;
        Span<double> own = _basis.Direction(slot), bent = _direction;
        for (int pass = 0; pass < 2; pass++)
        {
            Vectors.Multiply(_problem.Ridge, own, bent);
            for (int other = 0; other < _slots.Length; other++)
            {
                if (_slots[other] == Slot.Curved) Vectors.AddScaled(-Vectors.Dot(bent, _basis.Direction(other)), _basis.Direction(other), own);
            }
        }

        double curvature = Vectors.SquaresAbout(0, own, _problem.Ridge);
        if (!(curvature > 1e-22 * stiffest * Vectors.Dot(own, own))) return;
        Vectors.Scale(1 / Math.Sqrt(curvature), own);
        _slots[slot] = Slot.Curved;
    }

    /// <summary>Clears the rounding that updates have left in the directions and the gradient.</summary>
    private void Refresh()
    {
        int[] held = Array.FindAll(_basis.Rows, row => row != RowBasis.Free);
        foreach (int row in held) _residuals.SetSide(row, 1, _gradient);
        Rebuild(held, 1e-14);
        _problem.Gradient(_b, _residuals.Signs, _gradient, _workspace);
    }

    private void Rebuild(ReadOnlySpan<int> candidates, double tolerance)
    {
        _basis.Reset();
        for (int k = 0; k < candidates.Length && !_basis.IsFull; k++)
        {
            if (_basis.TryHold(_problem.Z, candidates[k], tolerance)) _residuals.Signs[candidates[k]] = 0;
        }

        _slots.Fill(Slot.Held);
        for (int slot = 0; slot < _slots.Length; slot++)
        {
            if (_basis.Rows[slot] == RowBasis.Free) Classify(slot);
        }
    }

    private void Hold(int slot, int row)
    {
        _basis.Hold(slot, row);
        _slots[slot] = Slot.Held;
    }
}
