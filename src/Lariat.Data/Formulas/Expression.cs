namespace Lariat.Data;

/// <summary>A node of a parsed formula. Its text is as R would print it, and is also its identity.</summary>
internal abstract class Expression(string text)
{
    public string Text { get; } = text;

    public virtual IEnumerable<Expression> Children => [];

    /// <summary>The names of the columns that it reads.</summary>
    public IEnumerable<string> Names => this is Name name ? [name.Value] : Children.SelectMany(child => child.Names);

    /// <summary>This node and all that are written inside it.</summary>
    public IEnumerable<Expression> Parts => (this is Learnt learnt ? learnt.Source : this).Children.SelectMany(child => child.Parts).Prepend(this);

    /// <summary>The same node over other children.</summary>
    public virtual Expression With(Func<Expression, Expression> change) => this;

    public sealed override string ToString() => Text;
}

/// <summary>A number, or TRUE or FALSE as 1 or 0.</summary>
internal sealed class Literal(double value, string? spelling = null) : Expression(spelling ?? Require.Spell(value))
{
    public double Value { get; } = value;
}

internal sealed class Quoted(string value) : Expression(Lexer.Enclose(value, '"'))
{
    public string Value { get; } = value;
}

internal sealed class Name(string value) : Expression(Lexer.IsPlainName(value) ? value : Lexer.Enclose(value, '`'))
{
    public string Value { get; } = value;
}

/// <summary>Every column that is not used otherwise.</summary>
internal sealed class Dot() : Expression(".");

internal sealed class Bracketed(Expression inner) : Expression($"({inner})")
{
    public Expression Inner { get; } = inner;

    public override IEnumerable<Expression> Children => [Inner];

    public override Expression With(Func<Expression, Expression> change) => new Bracketed(change(Inner));
}

internal sealed class Prefixed(string sign, Expression operand) : Expression(sign + operand.Text)
{
    public string Sign { get; } = sign;

    public Expression Operand { get; } = operand;

    public override IEnumerable<Expression> Children => [Operand];

    public override Expression With(Func<Expression, Expression> change) => new Prefixed(Sign, change(Operand));
}

/// <summary>Operators of one precedence, applied from the left. It is flat so that a sum of thousands of terms is not deep.</summary>
internal sealed class Chain(Expression first, IReadOnlyList<(string Sign, Expression Operand)> rest)
    : Expression(first.Text + string.Concat(rest.Select(link =>
    link.Sign is ":" or "^" or "/" or "%%" or "%/%" ? link.Sign + link.Operand.Text : $" {link.Sign} {link.Operand}")))
{
    public Expression First { get; } = first;

    public IReadOnlyList<(string Sign, Expression Operand)> Rest { get; } = rest;

    /// <summary>Whether one of its operands is in quotes.</summary>
    public bool HasText { get; } = first is Quoted || rest.Any(link => link.Operand is Quoted);

    public override IEnumerable<Expression> Children => [First, .. Rest.Select(link => link.Operand)];

    public override Expression With(Func<Expression, Expression> change) =>
        new Chain(change(First), [.. Rest.Select(link => (link.Sign, change(link.Operand)))]);
}

/// <summary>What was written, with what it came to mean on the rows that a model was fitted to.</summary>
internal sealed class Learnt(Expression source, Expression meaning, Lesson lesson) : Expression(source.Text)
{
    public Expression Source { get; } = source;

    /// <summary>Where the lesson has levels, this is what they are the levels of.</summary>
    public Expression Meaning { get; } = meaning;

    public Lesson Lesson { get; } = lesson;

    public override IEnumerable<Expression> Children => [Meaning];
}

/// <summary>The package, as in <c>splines::ns</c>, is only part of the text.</summary>
internal sealed class Call(string function, IReadOnlyList<(string? Name, Expression Value)> arguments, string? package = null)
    : Expression((package is null ? "" : package + "::")
    + $"{function}({string.Join(", ", arguments.Select(argument => argument.Name is null ? argument.Value.Text : $"{argument.Name} = {argument.Value}"))})")
{
    public string Function { get; } = function;

    public IReadOnlyList<(string? Name, Expression Value)> Arguments { get; } = arguments;

    public override IEnumerable<Expression> Children => Arguments.Select(argument => argument.Value);

    public string? Package { get; } = package;

    public override Expression With(Func<Expression, Expression> change) =>
        new Call(Function, [.. Arguments.Select(argument => (argument.Name, change(argument.Value)))], Package);

    /// <summary>Matches the arguments to parameters as R does: by name, and then the rest in order. The first is required.</summary>
    public Expression?[] Match(params string[] parameters)
    {
        var matched = new Expression?[parameters.Length];
        foreach ((string? name, Expression value) in Arguments.OrderBy(argument => argument.Name is null))
        {
            int at = name is null ? Array.IndexOf(matched, null) : Array.IndexOf(parameters, name);
            Require.That(at >= 0 && matched[at] is null,
                $"In {this}, {(name is null ? "there are too many arguments" : $"'{name}' is unknown or given twice")}; "
                + $"{Function}() takes {string.Join(", ", parameters)}.");
            matched[at] = value;
        }

        Require.That(matched[0] is not null, $"{this} needs its argument {parameters[0]}.");
        return matched;
    }
}
