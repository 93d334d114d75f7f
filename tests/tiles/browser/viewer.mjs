// viewer.mjs SCENARIO PAGE: drives our page, opened from the disk. Its picture is 4096x2048, with
// x / 16 in red, y / 8 in green and a blue of 128; so the screen says what it shows.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { inBrowser, screen, settle } from "./browser.mjs";

const [scenario, path] = process.argv.slice(2);
const phone = { viewport: { width: 390, height: 800 }, deviceScaleFactor: 3, isMobile: true, hasTouch: true };
const options = scenario === "phone" ? phone : { viewport: { width: 800, height: 600 } };

await inBrowser(options, async (page, watch) => {
    // The picture's point x, y is at the centre of the window, at this scale; and since the last
    // call the page has asked for nothing but the tiles in view, of the level that suits.
    let checked = 1;
    async function shows(x, y, scale, { inOneStep = true } = {}) {
        const { width, height } = page.viewportSize(), shown = await screen(page, watch);
        for (let v = 3; v < height - 60; v += 7) {
            for (let u = 3; u < width; u += 7) {
                const px = x + (u + 0.5 - width / 2) / scale, py = y + (v + 0.5 - height / 2) / scale;
                const inside = Math.min(px, 4096 - px, py, 2048 - py) * scale;
                const wanted = inside > 0 ? [px / 16 - 0.5, py / 8 - 0.5, 128] : [24, 24, 24];
                assert.ok(Math.abs(inside) < 2 || shown(u, v).every((value, c) => Math.abs(value - wanted[c]) < 2.5),
                    `at ${u}, ${v} is ${shown(u, v)}, not ${wanted}`);
            }
        }
        const level = Math.min(12 + Math.ceil(Math.log2(scale * (options.deviceScaleFactor ?? 1))), 12);
        const span = 254 * 2 ** (12 - level);
        for (const url of inOneStep ? watch.requests.slice(checked) : []) {
            const [asked, column, row] = url.match(/_files\/(\d+)\/(\d+)_(\d+)\.png$/).slice(1).map(Number);
            assert.equal(asked, level, url);
            assert.ok(Math.abs((column + 0.5) * span - x) < (span + width / scale) / 2 + 1, url);
            assert.ok(Math.abs((row + 0.5) * span - y) < (span + height / scale) / 2 + 1, url);
        }
        checked = watch.requests.length;
    }

    async function press(key, ...view) {
        await page.keyboard.press(key);
        await shows(...view);
    }

    const fit = options.viewport.width / 4096;
    const scenarios = {
        async mouse() {
            await page.mouse.move(600, 250); // It is over 3072, 768, which stays there.
            await page.mouse.wheel(0, -250);
            await shows(3072 - 100 / fit, 768 + 25 / fit, 2 * fit);
            await page.mouse.dblclick(600, 250);
            await shows(3072 - 50 / fit, 768 + 12.5 / fit, 4 * fit);
            await page.mouse.down();
            await page.mouse.move(300, 350);
            await page.mouse.up();
            await page.mouse.move(100, 100);
            await shows(3072 + 25 / fit, 768 - 12.5 / fit, 4 * fit);
            await page.getByLabel("Show all").click();
            await shows(2048, 1024, fit);
            await page.mouse.move(100, 100);
            await page.mouse.wheel(0, 250);
            await shows(2048, 1024, fit);
        },
        async keys() {
            await press("ArrowLeft", 2048, 1024, fit);
            for (const zoom of [2, 4, 8, 16]) await press("+", 2048, 1024, zoom * fit);
            await press("=", 2048, 1024, 4);
            await press("ArrowRight", 2073, 1024, 4);
            await press("ArrowUp", 2073, 999, 4);
            await press("-", 2073, 999, 2);
            assert.ok(watch.requests.length < 80, "of over 200 tiles");
            await press("0", 2048, 1024, fit);
            await page.setViewportSize({ width: 900, height: 300 });
            await shows(2048, 1024, 300 / 2048);
        },
        async phone() {
            const session = await page.context().newCDPSession(page);
            async function touch(type, ...points) {
                await session.send("Input.dispatchTouchEvent", { type, touchPoints: points.map(([x, y], id) => ({ x, y, id })) });
                await settle(page, watch);
            }
            await touch("touchStart", [175, 400], [215, 400]);
            await touch("touchMove", [35, 400], [355, 400]);
            await touch("touchEnd");
            await shows(2048, 1024, 8 * fit, { inOneStep: false });
            await touch("touchStart", [300, 300]);
            await touch("touchMove", [100, 400]);
            await touch("touchEnd");
            await shows(2048 + 25 / fit, 1024 - 12.5 / fit, 8 * fit);
            assert.equal(await page.evaluate(() => visualViewport.scale), 1);
        },
    };

    await page.goto(pathToFileURL(path).href);
    if (scenario === "lost") {
        await page.getByRole("alert").waitFor();
        return;
    }
    await shows(2048, 1024, fit);
    assert.equal(await page.title(), path.replace(/\.html$/, ""));
    await scenarios[scenario]();
    assert.equal(new Set(watch.requests).size, watch.requests.length, "a tile was asked for twice");
    assert.ok(await page.getByRole("alert").isHidden());
    assert.deepEqual(watch.faults, []);
});
