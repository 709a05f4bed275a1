namespace Lariat.Data;

/// <summary>Parses formulas and the expressions inside them, with R's precedence.</summary>
internal sealed class Parser
{
    private const int NotLevel = 2;
    private const int SignLevel = 7;
    private static readonly string[][] Levels = [["|"], ["&"], ["<", "<=", ">", ">=", "==", "!="], ["+", "-"], ["*", "/"], ["%%", "%/%", "%in%"], [":"]];

    private readonly Lexer _lexer;
    private Token _token;
    private int _depth;

    private Parser(string text)
    {
        _lexer = new(text);
        _token = _lexer.Next();
    }

    public static (Expression? Response, Expression Predictors) ParseFormula(string text)
    {
        var parser = new Parser(text);
        Expression? response = parser.Is("~") ? null : parser.Operators(0);
        parser.Expect("~", "'~' is expected, as in y ~ x");
        return (response, parser.ToEnd());
    }

    public static Expression ParseExpression(string text) => new Parser(text).ToEnd();

    private Expression ToEnd()
    {
        Expression expression = Operators(0);
        return _token.Kind == TokenKind.End ? expression : throw Unexpected("an operator or the end is expected");
    }

    private Expression Operators(int level)
    {
        if (level == NotLevel && Is("!")) return new Prefixed(Take().Text, Nested(level));
        if (level == SignLevel) return Is("-") || Is("+") ? new Prefixed(Take().Text, Nested(level)) : Power();
        Expression first = Operators(level + 1);
        List<(string, Expression)> rest = [];
        while (_token.Kind == TokenKind.Sign && Levels[level].Contains(_token.Text)) rest.Add((Take().Text, Operators(level + 1)));
        return rest.Count == 0 ? first : new Chain(first, rest);
    }

    private Expression Nested(int level)
    {
        if (++_depth > Limits.FormulaDepth) throw _lexer.Error(_token.Position, $"the nesting is deeper than the limit of {Limits.FormulaDepth}");
        Expression expression = Operators(level);
        _depth--;
        return expression;
    }

    private Expression Power()
    {
        Expression atom = Atom();
        return Is("^") ? new Chain(atom, [(Take().Text, Nested(SignLevel))]) : atom;
    }

    private Expression Atom()
    {
        if (Is("("))
        {
            Take();
            var group = new Bracketed(Nested(0));
            Expect(")", "')' is expected");
            return group;
        }

        if (_token.Kind is TokenKind.Sign or TokenKind.End) throw Unexpected("a name, a number or '(' is expected");
        Token token = Take();
        return token.Kind switch
        {
            TokenKind.Number => Numerals.TryParsePlain(token.Text, out double value) && double.IsFinite(value)
                ? new Literal(value)
                : throw _lexer.Error(token.Position, $"{Require.Quote(token.Text)} is not a number; a name that starts with a digit goes in backticks"),
            TokenKind.Quoted => new Quoted(token.Text),
            TokenKind.Backticked => new Name(token.Text),
            _ when Is("(") => Arguments(token.Text),
            _ when Is("::") => InPackage(token.Text),
            _ => token.Text switch
            {
                "." => new Dot(),
                "TRUE" or "FALSE" or "Inf" => new Literal(token.Text == "Inf" ? double.PositiveInfinity : token.Text == "TRUE" ? 1 : 0, token.Text),
                _ => new Name(token.Text),
            },
        };
    }

    private Call InPackage(string package)
    {
        Take();
        Token function = Take();
        return function.Kind == TokenKind.Word && Is("(") ? Arguments(function.Text, package)
            : throw _lexer.Error(function.Position, "a call is expected after '::', as in splines::ns(x, 4)");
    }

    private Call Arguments(string function, string? package = null)
    {
        List<(string?, Expression)> arguments = [];
        for (Take(); !Is(")");)
        {
            if (arguments.Count > 0) Expect(",", "',' or ')' is expected");
            Expression value = Nested(0);
            if (value is Name name && Lexer.IsPlainName(name.Value) && Is("="))
            {
                Take();
                arguments.Add((name.Value, Nested(0)));
            }
            else
            {
                arguments.Add((null, value));
            }
        }

        Take();
        return new(function, arguments, package);
    }

    private bool Is(string sign) => _token.Kind == TokenKind.Sign && _token.Text == sign;

    private Token Take()
    {
        (Token taken, _token) = (_token, _lexer.Next());
        return taken;
    }

    private void Expect(string sign, string cause)
    {
        if (!Is(sign)) throw Unexpected(cause);
        Take();
    }

    private InputException Unexpected(string cause) =>
        _lexer.Error(_token.Position, _token.Kind == TokenKind.Word ? $"{cause}; a name with a space in it goes in backticks" : cause);
}
