using System.IO.Hashing;

namespace PageRankMpi.Graphs.Names;

/// <summary>Numbers distinct names in order of arrival, without making a string of any.</summary>
internal sealed class NameTable : IDisposable
{
    /// <summary>Open addressing. A slot holds 32 bits of the hash above the name's number plus one.</summary>
    private NativeArray<ulong> _slots = new(1024);

    public NameList Names { get; } = new();

    /// <summary>The name's number, or -1.</summary>
    public int Find(ReadOnlySpan<byte> name) => (int)(uint)Slot(name, Hash(name)) - 1;

    public int Intern(ReadOnlySpan<byte> name)
    {
        ulong hash = Hash(name);
        ref ulong slot = ref Slot(name, hash);
        if (slot != 0)
            return (int)(uint)slot - 1;
        if (Names.Count >= RowBlock.MaxPages)
            throw new InputException($"a process has met more than {RowBlock.MaxPages:N0} names; start more processes");
        Names.Add(name);
        slot = (hash << 32) | (uint)Names.Count;
        if (Names.Count > _slots.Length / 2)
            Grow();
        return Names.Count - 1;
    }

    public void Dispose()
    {
        _slots.Dispose();
        Names.Dispose();
    }

    private static ulong Hash(ReadOnlySpan<byte> name) => XxHash3.HashToUInt64(name) >> 32;

    private ref ulong Slot(ReadOnlySpan<byte> name, ulong hash)
    {
        long mask = _slots.Length - 1;
        for (long place = (long)hash & mask; ; place = (place + 1) & mask)
        {
            ref ulong slot = ref _slots[place];
            if (slot == 0 || (slot >> 32 == hash && Names[(int)(uint)slot - 1].SequenceEqual(name)))
                return ref slot;
        }
    }

    private void Grow()
    {
        using NativeArray<ulong> old = _slots;
        _slots = new NativeArray<ulong>(old.Length * 2);
        long mask = _slots.Length - 1;
        for (long i = 0; i < old.Length; i++)
        {
            if (old[i] == 0)
                continue;
            long place = (long)(old[i] >> 32) & mask;
            while (_slots[place] != 0)
                place = (place + 1) & mask;
            _slots[place] = old[i];
        }
    }
}
