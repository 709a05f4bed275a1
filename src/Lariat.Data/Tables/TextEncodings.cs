using System.Text;

namespace Lariat.Data;

/// <summary>Works out how text is encoded.</summary>
internal static class TextEncodings
{
    /// <summary>A byte-order mark overrules this when the text is read.</summary>
    public static Encoding Guess(ReadOnlySpan<byte> head, string name)
    {
        if (head is [0xFF, 0xFE, 0, 0, ..]) return Encoding.UTF32;
        if (head is [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..]) return Encoding.Unicode;
        if (head is [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..]) return Encoding.BigEndianUnicode;
        Require.That(!head.Contains((byte)0), $"{name} is not a text file, nor in another format that is known.");
        return Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Windows1252Fallback());
    }

    /// <summary>Decides byte by byte, since the first accented letter may come after any sample.</summary>
    private sealed class Windows1252Fallback : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Pending();

        private sealed class Pending : DecoderFallbackBuffer
        {
            private string _text = "";
            private int _next;

            public override int Remaining => _text.Length - _next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (_text, _next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => _next < _text.Length ? _text[_next++] : '\0';

            public override bool MovePrevious() => _next > 0 && --_next >= 0;
        }
    }
}
