using System.Text.Json;
using PageRankMpi.Runtime;

namespace PageRankMpi.Native;

/// <param name="Bytes">-1 where the caller gives no array.</param>
internal readonly record struct CallersArray(nint Address, long Bytes);

/// <summary>An option of the wrong type, which is a TypeError in Python.</summary>
internal sealed class OptionTypeException(string message) : Exception(message);

/// <summary>What one call is given. An option that is absent or None is null.</summary>
internal sealed unsafe class Arguments(JsonElement options, CallersArray* arrays, CancellationToken cancellation)
{
    public CancellationToken Cancellation => cancellation;

    public string Function => Text("function")!;

    public string? Text(string name) => Get(name, "a text", JsonValueKind.String)?.GetString();

    public double? Number(string name) => Get(name, "a number", JsonValueKind.Number)?.GetDouble();

    public bool? Flag(string name) => Get(name, "True or False", JsonValueKind.True, JsonValueKind.False)?.GetBoolean();

    public int? Integer(string name) =>
        Number(name) switch
        {
            null => null,
            double number when !double.IsInteger(number) => throw Mistyped(name, "a whole number"),
            double number => (int)Math.Clamp(number, int.MinValue, int.MaxValue),
        };

    public char? Character(string name) =>
        Text(name) switch
        {
            null => null,
            [char one] => one,
            _ => throw Mistyped(name, "one character"),
        };

    public string[] Texts(string name) => [.. options.GetProperty(name).EnumerateArray().Select(text => $"{text}")];

    public (string, string)[] Pairs(string name) =>
        Get(name, "a dictionary", JsonValueKind.Object) is { } pairs
            ? [.. pairs.EnumerateObject().Select(pair => (pair.Name, $"{pair.Value}"))]
            : [];

    /// <summary>Empty where the caller gives no array.</summary>
    public Span<T> Array<T>(int place)
        where T : unmanaged
    {
        long length = Math.Max(0, arrays[place].Bytes) / sizeof(T);
        return length <= int.MaxValue
            ? new Span<T>((void*)arrays[place].Address, (int)length)
            : throw new InputException(
                $"found an array of {length:N0} entries, expected at most {int.MaxValue:N0}. A file may be larger"
            );
    }

    /// <summary>A copy of an array that the caller may leave out.</summary>
    public double[]? Vector(int place) => arrays[place].Bytes < 0 ? null : Array<double>(place).ToArray();

    private JsonElement? Get(string name, string expected, params ReadOnlySpan<JsonValueKind> kinds)
    {
        if (!options.TryGetProperty(name, out JsonElement value) || value.ValueKind == JsonValueKind.Null)
            return null;
        return kinds.Contains(value.ValueKind) ? value : throw Mistyped(name, expected);
    }

    private OptionTypeException Mistyped(string name, string expected) =>
        new($"{name}: found {options.GetProperty(name).GetRawText()}, expected {expected}");
}
