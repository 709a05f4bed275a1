namespace Lariat.Data;

/// <summary>
/// The right-hand side of a formula, expanded by R's rules into terms. A term is a set of variables, held as their indices in
/// increasing order; variables are numbered as they first appear, and terms are ordered by how many they have.
/// </summary>
internal sealed class TermList
{
    private static readonly EqualityComparer<int[]> SameVariables =
        EqualityComparer<int[]>.Create((a, b) => a.AsSpan().SequenceEqual(b), term => term.Aggregate(0, HashCode.Combine));

    private readonly OrderedDictionary<string, Expression> _variables = [];
    private readonly Func<IEnumerable<string>> _dot;
    private readonly Func<string, string> _spelling;

    /// <param name="predictors">What to expand.</param>
    /// <param name="dot">The columns that <c>.</c> stands for.</param>
    /// <param name="spelling">The table's own spelling of a column's name.</param>
    public TermList(Expression predictors, Func<IEnumerable<string>> dot, Func<string, string> spelling)
    {
        (_dot, _spelling) = (dot, spelling);
        Terms = [.. Expand(predictors, adding: true).OrderBy(term => term.Length)];
    }

    public IReadOnlyList<int[]> Terms { get; }

    /// <summary>The variables of the terms, in the order that they first come.</summary>
    public int[] Used => Joined([.. Terms])[0];

    public bool HasIntercept { get; private set; } = true;

    public List<Expression> Offsets { get; } = [];

    /// <summary>The variables inside <c>strata()</c>.</summary>
    public List<Expression> Strata { get; } = [];

    /// <summary>The variables that the user wrote out, as against those that only <c>.</c> brought in.</summary>
    public HashSet<int> Written { get; } = [];

    public Expression Variable(int index) => _variables.GetAt(index).Value;

    private static List<int[]> Union(IEnumerable<int[]> first, IEnumerable<int[]> second) => [.. first.Union(second, SameVariables)];

    /// <summary>The one term of all their variables.</summary>
    private static List<int[]> Joined(List<int[]> terms) => [[.. terms.SelectMany(term => term).Distinct()]];

    private static List<int[]> Interact(List<int[]> left, List<int[]> right)
    {
        double pairs = (double)left.Count * right.Count;
        List<int[]> terms = pairs > 20.0 * Limits.Terms ? []
            : [.. left.SelectMany(a => right.Select(b => a.Union(b).Order().ToArray())).Distinct(SameVariables).Take(Limits.Terms + 1)];
        Require.That(pairs == 0 || terms.Count is > 0 and <= Limits.Terms,
            $"The formula's interactions expand to more than the limit of {Limits.Terms:N0} terms.");
        return terms;
    }

    private List<int[]> Expand(Expression expression, bool adding)
    {
        switch (expression)
        {
            case Bracketed group:
                return Expand(group.Inner, adding);
            case Dot:
                return [.. _dot().Select(name => new[] { Index(new Name(name)) })];
            case Literal { Text: "0" or "1" } constant:
                HasIntercept = adding == (constant.Value == 1);
                return [];
            case Prefixed { Sign: "-" or "+" } signed:
                List<int[]> operand = Expand(signed.Operand, adding == (signed.Sign == "+"));
                return signed.Sign == "+" ? operand : [];
            case Call { Function: "offset" } offset:
                if (adding) Offsets.Add(offset.Match("x")[0]!);
                return [];
            case Call { Function: "strata" } strata:
                Require.That(adding && strata.Arguments.Count > 0 && strata.Arguments.All(argument => argument.Name is null),
                    $"{strata} must be added to the terms, and list only variables, as in + strata(site, sex).");
                Strata.AddRange(strata.Children);
                return [];
            case Chain chain:
                Require.That(chain.Rest[0].Sign is "+" or "-" || !ColumnUse.InStrata(chain).Any(),
                    $"In {chain}, strata() cannot be part of an interaction; for a slope in each stratum write x:g + strata(g).");
                return chain.Rest[0].Sign is "+" or "-" ? Sum(chain, adding)
                    : chain.Rest.Aggregate(Expand(chain.First, adding), (left, link) => Apply(left, link.Sign, link.Operand, adding));
            case Name or Call:
                int index = Index(expression is Name typed ? new Name(_spelling(typed.Value)) : expression);
                Written.Add(index);
                return [[index]];
            default:
                throw new InputException($"{expression} is not a term; arithmetic goes inside I(), and a name with odd characters in backticks.");
        }
    }

    private List<int[]> Sum(Chain chain, bool adding)
    {
        List<int[]> terms = Expand(chain.First, adding);
        foreach ((string sign, Expression operand) in chain.Rest)
        {
            if (sign == "+") terms.AddRange(Expand(operand, adding));
            else terms.RemoveAll(Expand(operand, !adding).ToHashSet(SameVariables).Contains);
        }

        return Union(terms, []);
    }

    private List<int[]> Apply(List<int[]> left, string sign, Expression operand, bool adding)
    {
        if (sign == "^")
        {
            Require.That(operand is Literal { Value: >= 1 } power && double.IsInteger(power.Value),
                $"The power of a group of terms must be a whole number, not {operand}; a column's power goes inside I().");
            List<int[]> terms = left;
            for (int count = 0, degree = 1; degree < ((Literal)operand).Value && terms.Count > count; degree++)
                (count, terms) = (terms.Count, Interact(left, terms));
            return terms;
        }

        Require.That(sign is ":" or "*" or "/" or "%in%",
            $"'{sign}' {(sign == "|" ? "is only for the varying coefficients of local regression" : "goes inside I() in a formula")}.");
        List<int[]> right = Expand(operand, adding);
        return sign switch
        {
            ":" => Interact(left, right),
            "*" => Union(Union(left, right), Interact(left, right)),
            "%in%" => Interact(left, Joined(right)),
            _ => Union(left, Interact(Joined(left), right)),
        };
    }

    private int Index(Expression variable)
    {
        _variables.TryAdd(variable.Text, variable, out int index);
        return index;
    }
}
