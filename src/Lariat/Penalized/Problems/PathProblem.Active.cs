using System.Runtime.CompilerServices;

namespace Lariat;

// What needs the columns in use at a solution: the fit to them without a penalty, and the degrees of freedom. The kernel form has neither.
internal abstract partial class PathProblem
{
    /// <summary>The slots before this are intercepts, one a class.</summary>
    protected virtual int FirstColumnSlot => 0;

    /// <summary>The number of rows of positive weight, in a form that has rows.</summary>
    protected virtual int TrainingRows => 0;

    /// <summary>Fits the columns that another problem on the same rows has in use, with no penalty. Returns whether it met the target.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Refit(PathProblem penalized, double target, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<bool> isUsed = workspace.Zeros<bool>(Data.Columns);
        for (int slot = FirstColumnSlot; slot < penalized.Set.Count; slot++) isUsed[penalized.KeyOf(slot) % Data.Columns] |= penalized.Set.Value[slot] != 0;
        (Set.LassoStrength, Set.RidgeStrength) = (0, 0);
        Include(isUsed, workspace);
        for (int slot = FirstColumnSlot; slot < Set.Count; slot++)
        {
            Coordinate own = isUsed[KeyOf(slot) % Data.Columns] ? Scales.CoordinateOf(KeyOf(slot)) : default;
            (Set.Lower[slot], Set.Upper[slot]) = (own.Lower, own.Upper);
            if (own.Lower == own.Upper) Set.Value[slot] = 0;
        }

        Evaluate(workspace);
        return SolveWithin(target, workspace);
    }

    /// <summary>Moves a share of the way to another problem's solution, whose columns in use this one must have.</summary>
    [MethodImpl(Simd.Hot)]
    public void MoveToward(PathProblem other, double share, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> byKey = workspace.Zeros(Data.Columns * Data.Classes);
        for (int slot = FirstColumnSlot; slot < other.Set.Count; slot++) byKey[other.KeyOf(slot)] = other.Set.Value[slot];
        for (int slot = 0; slot < Set.Count; slot++)
        {
            double goal = slot < FirstColumnSlot ? other.Set.Value[slot] : byKey[KeyOf(slot)];
            Set.Value[slot] = share == 1 ? goal : Set.Value[slot] + (share * (goal - Set.Value[slot]));
        }

        Evaluate(workspace);
    }

    /// <summary>
    /// The free coefficients less tr((H + P)⁻¹P), where H and P are the Hessians of the loss and of the penalty over them. The plain lasso has no P,
    /// and intercepts are not counted.
    /// </summary>
    public double DegreesOfFreedom(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var penalty = new PenaltyCurvature(Set, workspace);
        Span<int> free = workspace.Take<int>(Set.Count);
        int count = Vectors.IndicesAbove(0, penalty.Free, free), intercepts = penalty.Free[..FirstColumnSlot].Count(1);
        if (count == 0 || (!Set.IsGrouped && Set.RidgeStrength == 0)) return count - intercepts;
        Check.That(Check.HasRoomFor((double)Set.Count * Set.Count, copies: 5), "options",
            $"With a ridge part or groups, a criterion needs the cross-products of all {Set.Count:N0} coefficients in play, which do not fit in memory; use cross-validation.");
        StoredHessian hessian = CurrentHessian(workspace);
        MatrixSpan sum = workspace.Matrix(count, count), bent = workspace.Matrix(count, count);
        Span<double> unit = workspace.Zeros(Set.Count), column = workspace.Doubles(Set.Count), floors = workspace.Doubles(count);
        for (int j = 0; j < count; j++)
        {
            unit[free[j]] = 1;
            penalty.Multiply(unit, column, workspace);
            unit[free[j]] = 0;
            for (int i = 0; i < count; i++) sum[i, j] = hessian.Entry(free[i], free[j]) + (bent[i, j] = column[free[i]]);
            floors[j] = Math.Max(1e-11 * sum[j, j], double.Epsilon);
        }

        Cholesky.FactorWithFloor(sum, floors, workspace);
        Triangular.SolveLower(sum, bent, workspace);
        Triangular.SolveUpper(sum.Transpose(), bent, workspace);
        double freedom = count - intercepts;
        for (int j = 0; j < count; j++) freedom -= bent[j, j];
        return freedom;
    }

    /// <summary>A slot's class × columns + column.</summary>
    protected virtual int KeyOf(int slot) => slot;

    /// <summary>Gives slots to the marked columns, in every class.</summary>
    protected virtual void Include(ReadOnlySpan<bool> columns, Workspace workspace)
    {
    }

    /// <summary>Brings the pulls and the deviance into line with the values.</summary>
    protected virtual void Evaluate(Workspace workspace) => throw new NotSupportedException();

    /// <summary>Solves over the present slots alone.</summary>
    protected virtual bool SolveWithin(double target, Workspace workspace) => throw new NotSupportedException();

    /// <summary>That of the loss at the current values, which may live in the workspace's current scope.</summary>
    protected virtual StoredHessian CurrentHessian(Workspace workspace) => throw new NotSupportedException();
}
