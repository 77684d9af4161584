using Microsoft.Playwright;

namespace PageRankMpi.Tests.Support;

/// <summary>What Chromium makes of a page.</summary>
/// <param name="Faults">Labels that overlap or leave their figure, text too small to read, and ids used twice.</param>
internal sealed record Rendered(string[] Requests, string[] Faults, string Text, int Figures, int ForeignElements);

internal static class Browser
{
    private const string FindFaults = """
        () => {
            const faults = [];
            for (const svg of document.querySelectorAll('figure svg')) {
                const frame = svg.getBoundingClientRect(), name = svg.parentNode.ariaLabel;
                const labels = [...svg.querySelectorAll('text')].filter(text => text.textContent.trim()).map(text => [text.textContent, text.getBoundingClientRect(), text]);
                labels.forEach(([words, box, text], i) => {
                    if (box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - 1 || box.bottom > frame.bottom + 1)
                        faults.push(`${name}: '${words}' is cut off`);
                    if (parseFloat(getComputedStyle(text).fontSize) < 11)
                        faults.push(`${name}: '${words}' is too small`);
                    for (const [other, its] of labels.slice(0, i))
                        if (Math.min(box.right, its.right) - Math.max(box.left, its.left) > 0 && Math.min(box.bottom, its.bottom) - Math.max(box.top, its.top) > 2)
                            faults.push(`${name}: '${words}' overlaps '${other}'`);
                });
            }
            const ids = [...document.querySelectorAll('[id]')].map(element => element.id);
            if (new Set(ids).size < ids.length)
                faults.push('an id is used twice');
            return faults;
        }
        """;

    public static async Task<Rendered> Open(string file)
    {
        using IPlaywright playwright = await Playwright.CreateAsync();
        await using IBrowser browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = Command.Require("chromium"), Args = ["--disable-quic"] }
        );

        // The page's own policy is switched off, so that it cannot hide a request or a script that the page would make.
        IPage page = await browser.NewPageAsync(new() { BypassCSP = true, Offline = true });
        string url = new Uri(file).AbsoluteUri;
        List<string> requests = [];
        page.Request += (_, request) => requests.Add(request.Url);
        await page.GotoAsync(url);
        return new Rendered(
            [.. requests.Where(request => request != url && !request.StartsWith("data:", StringComparison.Ordinal))],
            await page.EvaluateAsync<string[]>(FindFaults),
            await page.InnerTextAsync("body"),
            await page.Locator("figure svg").CountAsync(),
            await page.Locator("script, img, iframe, b, a[href^=http]").CountAsync()
        );
    }
}
