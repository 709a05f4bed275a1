namespace Lariat.Data;

/// <summary>Cuts delimited text into pieces of whole rows, which threads parse while the next are read, and joins their cells in order.</summary>
internal sealed class TextPieces(TextReader text, long firstLine)
{
    private const int PieceLength = 1 << 18;
    private const int PiecesPerThread = 3;

    // The start of a row that the last piece cut short.
    private char[] _rest = [];
    private long _linesRead;

    /// <summary>The cells and the first error are those that one thread would find.</summary>
    /// <param name="whole">Where the rows go.</param>
    /// <param name="options">The number of threads.</param>
    /// <param name="parse">Adds the rows of some text, which starts on a line, to a builder.</param>
    public void Parse(TableBuilder whole, TableOptions options, Action<TextReader, long, TableBuilder> parse)
    {
        TaskScheduler scheduler = new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, options.Threads).ConcurrentScheduler;
        Queue<(Piece Piece, int Watchers, Task Work)> running = [];
        void Start(Piece piece)
        {
            piece.Builder.Follow(whole);
            running.Enqueue((piece, whole.Watchers, Task.Factory.StartNew(() => parse(piece, piece.Line, piece.Builder), default, default, scheduler)));
        }

        Piece Finish()
        {
            (Piece piece, int watchers, Task work) = running.Dequeue();
            work.GetAwaiter().GetResult();

            // A column that has met its first word since must now see how this piece spells its numbers.
            if (watchers == whole.Watchers) whole.Take(piece.Builder);
            else parse(piece.Rewound(), piece.Line, whole);
            return piece;
        }

        for (var next = new Piece(whole.Fork()); Fill(next); next = running.Count < PiecesPerThread * (long)options.Threads ? new(whole.Fork()) : Finish())
        {
            // A small file is not worth a thread.
            if (next.Line == firstLine) parse(next, firstLine, whole);
            else Start(next);
        }

        while (running.Count > 0) Finish();
    }

    /// <summary>The length up to the last line end that is outside quotes; 0 if there is none. A last carriage return may be half of one.</summary>
    private static int WholeRows(ReadOnlySpan<char> characters)
    {
        int end = characters.Length - 1, quotes = characters[..end].Count('"');
        while (characters[..end].LastIndexOfAny('\n', '\r') is >= 0 and int at)
        {
            quotes -= characters[at..end].Count('"');
            if (quotes % 2 == 0 && characters[at..] is not ['\r', '\n', ..]) return at + 1;
            end = at;
        }

        return 0;
    }

    /// <summary>False at the end of the text.</summary>
    private bool Fill(Piece piece)
    {
        int length = _rest.Length, whole = 0;
        for (int size = length + PieceLength; whole == 0; size *= 2)
        {
            piece.Reserve(size);
            length += text.ReadBlock(piece.Characters, length, size - length);
            _rest.CopyTo(piece.Characters, 0);
            if (length == 0) return false;

            // A row beyond the limit is left for the parser to refuse.
            whole = length < size || size > 2 * Limits.LineLength ? length : WholeRows(piece.Characters.AsSpan(0, length));
        }

        ReadOnlySpan<char> rows = piece.Characters.AsSpan(0, whole);
        (piece.Length, piece.Line, _rest) = (whole, firstLine + _linesRead, piece.Characters[whole..length]);
        _linesRead += rows.Count('\n') + (rows.Contains('\r') ? rows.Count('\r') - rows.Count("\r\n") : 0);
        piece.Rewound();
        return true;
    }

    private sealed class Piece(TableBuilder builder) : TextReader
    {
        private int _position;

        public char[] Characters { get; private set; } = [];

        public TableBuilder Builder => builder;

        public int Length { get; set; }

        public long Line { get; set; }

        /// <summary>With room to spare for the rest of a row, so that it is seldom needed again.</summary>
        public void Reserve(int size)
        {
            if (Characters.Length < size) Characters = [.. Characters, .. new char[size + (PieceLength / 16) - Characters.Length]];
        }

        public Piece Rewound()
        {
            _position = 0;
            return this;
        }

        public override int Peek() => _position < Length ? Characters[_position] : -1;

        public override int Read() => _position < Length ? Characters[_position++] : -1;

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            int count = Math.Min(buffer.Length, Length - _position);
            Characters.AsSpan(_position, count).CopyTo(buffer);
            _position += count;
            return count;
        }
    }
}
