// What the two drivers share: Chromium, and the pixels that it shows.
import { chromium } from "playwright-core";

// Calls test(page, watch) in a new page. `watch` has the URLs that were asked for, and all faults.
export async function inBrowser(options, test) {
    const browser = await chromium.launch({
        executablePath: process.env.CHROMIUM,
        args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
    });
    try {
        const page = await (await browser.newContext(options)).newPage();
        const watch = { requests: [], faults: [], pending: 0 };
        page.on("request", request => { watch.requests.push(request.url()); watch.pending++; });
        page.on("requestfinished", () => watch.pending--);
        page.on("requestfailed", request => {
            watch.pending--;
            if (request.failure().errorText !== "net::ERR_ABORTED") watch.faults.push(request.url());
        });
        page.on("response", response => response.status() < 400 || watch.faults.push(response.url()));
        page.on("pageerror", error => watch.faults.push(error.message));
        await test(page, watch);
    } finally {
        await browser.close();
    }
}

// Waits until nothing is being fetched or drawn.
export async function settle(page, watch) {
    for (let seen = -1; watch.pending || seen !== watch.requests.length;) {
        seen = watch.requests.length;
        for (let i = 0; i < 5; i++) await page.evaluate(() => new Promise(requestAnimationFrame));
    }
}

// Has the browser decode a PNG, and returns a function from x and y to a pixel's R, G and B.
export async function decode(page, png) {
    const scratch = await page.context().newPage();
    const [width, text] = await scratch.evaluate(async source => {
        const image = new Image();
        image.src = source;
        await image.decode();
        const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
        context.drawImage(image, 0, 0);
        const { data } = context.getImageData(0, 0, image.width, image.height);
        return [image.width, Array.from(data, byte => String.fromCharCode(byte)).join("")];
    }, "data:image/png;base64," + png.toString("base64"));
    await scratch.close();
    return (x, y) => [0, 1, 2].map(c => text.charCodeAt(4 * (Math.floor(y) * width + Math.floor(x)) + c));
}

export async function screen(page, watch) {
    await settle(page, watch);
    return decode(page, await page.screenshot({ scale: "css" }));
}
