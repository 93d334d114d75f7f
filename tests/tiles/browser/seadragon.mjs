// seadragon.mjs NAME.dzi PICTURE.png TOLERANCE: OpenSeadragon shows each corner of the picture at
// its deepest zoom, with no failed request, and a mean error within the tolerance.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { decode, inBrowser, screen } from "./browser.mjs";

const [dzi, picture, tolerance] = process.argv.slice(2);
const viewport = { width: 600, height: 400 };
const index = `<!DOCTYPE html><link rel="icon" href="data:,"><body style="margin: 0">
    <div id="view" style="width: 100vw; height: 100vh"></div>`;
const server = createServer(async (request, response) => {
    const body = request.url === "/" ? index : await readFile("." + request.url).catch(() => null);
    response.writeHead(body ? 200 : 404).end(body);
});
await new Promise(done => server.listen(0, "127.0.0.1", done));

await inBrowser({ viewport }, async (page, watch) => {
    const truth = await decode(page, await readFile(picture));
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    await page.addScriptTag({ path: createRequire(import.meta.url).resolve("openseadragon") });
    const size = await page.evaluate(tileSources => new Promise((done, fail) => {
        window.viewer = window.OpenSeadragon({ id: "view", tileSources, drawer: "canvas", showNavigationControl: false });
        window.viewer.addHandler("open", () => done({ ...window.viewer.source.dimensions }));
        window.viewer.addHandler("open-failed", event => fail(new Error(event.message)));
    }), dzi);
    for (const left of [0, size.x - viewport.width]) {
        for (const top of [0, size.y - viewport.height]) {
            await page.evaluate(part => {
                const view = window.viewer.viewport;
                view.fitBounds(view.imageToViewportRectangle(...part), true);
            }, [left, top, viewport.width, viewport.height]);
            await screen(page, watch);
            await page.waitForFunction(() => window.viewer.world.getItemAt(0).getFullyLoaded());
            const shown = await screen(page, watch);
            let error = 0;
            for (let y = 0; y < viewport.height; y++)
                for (let x = 0; x < viewport.width; x++)
                    error += Math.abs(shown(x, y)[1] - truth(left + x, top + y)[1]);
            error /= viewport.width * viewport.height;
            assert.ok(error <= Number(tolerance), `a mean error of ${error} at ${left}, ${top}`);
        }
    }
    const deepest = Math.ceil(Math.log2(Math.max(size.x, size.y)));
    assert.ok(watch.requests.some(url => url.includes(`_files/${deepest}/0_0.`)));
    assert.deepEqual(watch.faults, []);
}).finally(() => server.close());
