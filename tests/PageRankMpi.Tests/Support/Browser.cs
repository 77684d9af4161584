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
            const shared = (a, b, near, far) => Math.min(a[far], b[far]) - Math.max(a[near], b[near]);
            const overlap = (a, b) => shared(a, b, 'left', 'right') > 0 && shared(a, b, 'top', 'bottom') > 2;
            const within = (a, b) =>
                a.left >= b.left - 1 && a.right <= b.right + 1 && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;
            for (const svg of document.querySelectorAll('figure svg')) {
                const labels = [...svg.querySelectorAll('text')]
                    .filter(text => text.textContent.trim())
                    .map(text => ({ text, box: text.getBoundingClientRect() }));
                labels.forEach(({ text, box }, i) => {
                    const fault = what => faults.push(`${svg.parentNode.id}: '${text.textContent}' ${what}`);
                    if (!within(box, svg.getBoundingClientRect()))
                        fault('is cut off');
                    if (parseFloat(getComputedStyle(text).fontSize) < 11)
                        fault('is too small');
                    for (const other of labels.slice(0, i).filter(other => overlap(box, other.box)))
                        fault(`overlaps '${other.text.textContent}'`);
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
