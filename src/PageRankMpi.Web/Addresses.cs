using System.Net;
using System.Net.Sockets;

namespace PageRankMpi.Web;

internal static class Addresses
{
    private static readonly IPNetwork GlobalUnicast = IPNetwork.Parse("2000::/3");

    /// <summary>
    /// Ranges that are private, local, reserved or multicast, and IPv6 ranges that tunnel to any IPv4 address.
    /// </summary>
    private static readonly IPNetwork[] Reserved = Array.ConvertAll(
        (
            "0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 "
            + "192.168.0.0/16 198.18.0.0/15 224.0.0.0/3 2001::/32 2002::/16"
        ).Split(' '),
        IPNetwork.Parse
    );

    public static bool IsPublic(IPAddress address)
    {
        IPAddress plain = address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
        return (plain.AddressFamily == AddressFamily.InterNetwork || GlobalUnicast.Contains(plain))
            && !Array.Exists(Reserved, range => range.Contains(plain));
    }
}
