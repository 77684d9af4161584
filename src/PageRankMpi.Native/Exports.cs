using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PageRankMpi.Native;

/// <summary>
/// The C interface, whose other side is src/python/pagerankmpi/_native.py. Options and replies are JSON. Links and
/// scores are in the caller's arrays, which are used in place.
/// </summary>
internal static unsafe class Exports
{
    /// <summary>Returns the reply, which the caller frees. If the call failed, it has a fault and a message.</summary>
    /// <param name="request">The function's name and its options.</param>
    /// <param name="graph">The handle of the graph that it works on, or 0.</param>
    /// <param name="arrays">As many as the function takes.</param>
    /// <param name="stop">A handle from <see cref="NewStop"/>.</param>
    [UnmanagedCallersOnly(EntryPoint = "pagerank_call")]
    public static nint Call(byte* request, nint graph, CallersArray* arrays, nint stop)
    {
        JsonObject reply;
        try
        {
            string text = Encoding.UTF8.GetString(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(request));
            using var options = JsonDocument.Parse(text);
            var arguments = new Arguments(options.RootElement, arrays, Target<CancellationTokenSource>(stop).Token);
            reply = graph == 0 ? Functions.Call(arguments) : Target<IOpenGraph>(graph).Call(arguments);
        }
        catch (Exception fault)
        {
            // An exception that left this method would end the caller's process.
            reply = Replies.Of(fault);
        }

        return Marshal.StringToCoTaskMemUTF8(reply.ToJsonString());
    }

    [UnmanagedCallersOnly(EntryPoint = "pagerank_free")]
    public static void Free(nint reply) => Marshal.FreeCoTaskMem(reply);

    /// <summary>A handle through which another thread can stop a call.</summary>
    [UnmanagedCallersOnly(EntryPoint = "pagerank_new_stop")]
    public static nint NewStop() => HandleOf(new CancellationTokenSource());

    [UnmanagedCallersOnly(EntryPoint = "pagerank_stop")]
    public static void Stop(nint stop) => Target<CancellationTokenSource>(stop).Cancel();

    /// <summary>Frees a graph or a stop, which no call may still be using.</summary>
    [UnmanagedCallersOnly(EntryPoint = "pagerank_release")]
    public static void Release(nint handle)
    {
        Target<IDisposable>(handle).Dispose();
        GCHandle.FromIntPtr(handle).Free();
    }

    public static nint HandleOf(IDisposable target) => GCHandle.ToIntPtr(GCHandle.Alloc(target));

    private static T Target<T>(nint handle) => (T)GCHandle.FromIntPtr(handle).Target!;
}
