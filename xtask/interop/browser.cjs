// Opens a page in Chromium, takes steps as a user would, and prints what is seen after each as JSON.
const { createHash } = require("crypto");
const { pathToFileURL } = require("url");
const { chromium } = require("playwright-core");

const [executablePath, file, steps, settings] = process.argv.slice(2);

/** Where the canvas shows a colour, in the middle of its largest run. */
function pointWith(color) {
  const canvas = document.getElementById("view");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const wanted = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
  let [run, best] = [0, { run: 0 }];
  for (let pixel = 0; pixel < data.length / 4; pixel++) {
    run = wanted.every((value, channel) => data[4 * pixel + channel] === value) ? run + 1 : 0;
    if (run > best.run) best = { run, pixel };
  }
  const { left, top } = canvas.getBoundingClientRect();
  return [left + (best.pixel % canvas.width) - best.run / 2, top + Math.floor(best.pixel / canvas.width)];
}

async function drag(page, moves) {
  await page.mouse.move(300, 300);
  await page.mouse.down();
  await page.mouse.move(400, 350, { steps: moves });
  await page.mouse.up();
}

const ACTIONS = {
  look: () => {},
  press: (page, key) => page.keyboard.press(key),
  type: (page, text) => page.keyboard.type(text),
  click: (page, selector) => page.locator(selector).first().click(),
  doubleClick: (page, selector) => page.locator(selector).first().dblclick(),
  scrollPanel: (page, pixels) => page.locator("#details").evaluate((panel, top) => (panel.scrollTop = top), pixels),
  back: (page) => page.goBack(),
  forward: (page) => page.goForward(),
  reload: (page) => page.reload(),
  media: (page, features) => page.emulateMedia(features),
  clickColor: async (page, color) => page.mouse.click(...(await page.evaluate(pointWith, color))),
  drag,
  wheel: async (page, pixels) => {
    await page.mouse.move(300, 300);
    await page.mouse.wheel(0, pixels);
  },
  screenshot: (page, path) => page.screenshot({ path }),
};

/** Notes what is drawn on any canvas. */
function watchDrawing() {
  const pen = CanvasRenderingContext2D.prototype;
  const { stroke, fillText } = pen;
  window.drawn = { strokes: 0, colors: new Set(), labels: [] };
  pen.stroke = function () {
    window.drawn.strokes += 1;
    if (this.globalAlpha === 1) window.drawn.colors.add(this.strokeStyle);
    stroke.call(this);
  };
  pen.fillText = function (text, ...place) {
    window.drawn.labels.push(text);
    fillText.call(this, text, ...place);
  };
}

/** What a user sees, and what was drawn since the last look. */
function look() {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const texts = (selector) => all(selector).map((found) => found.textContent);
  const bottom = (found) => found.getBoundingClientRect().bottom;
  const [canvas, panel] = all("#view, #details");
  const lists = ["clusters", "members", "tally", "inputs", "targets", "found"];
  // Chromium complains if one canvas is read often.
  const corner = new OffscreenCanvas(1, 1).getContext("2d");
  corner.drawImage(canvas, 0, 0);
  const { strokes, colors, labels } = window.drawn;
  window.drawn = { strokes: 0, colors: new Set(), labels: [] };
  return {
    title: document.title,
    name: texts("h1")[0],
    caption: texts("#caption")[0],
    headings: texts("h2, h3"),
    headingsInSight: all("h2, h3").filter((found) => bottom(found) <= Math.min(bottom(panel), innerHeight)).length,
    ...Object.fromEntries(lists.map((id) => [id, texts(`#${id} .name`)])),
    remarks: Object.fromEntries(lists.map((id) => [id, texts(`#${id} .remark`)])),
    legend: all("#legend li").map((entry) => [entry.textContent, entry.querySelector("path")?.getAttribute("stroke-dasharray")]),
    tallestName: Math.max(0, ...all(".name").map((name) => name.offsetHeight)),
    panel: { height: panel.clientHeight, scrolled: panel.scrollTop },
    isTooWide: document.documentElement.scrollWidth > innerWidth || panel.scrollWidth > panel.clientWidth,
    focus: document.activeElement.querySelector(".name")?.textContent,
    paper: [...corner.getImageData(0, 0, 1, 1).data],
    strokes,
    colors: [...colors],
    labels,
    picture: canvas.toDataURL(),
  };
}

async function main() {
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];
  const browser = await chromium.launch({ executablePath, args });
  const page = await browser.newPage({ viewport: { width: 1280, height: 860 }, ...JSON.parse(settings) });
  const [seen, faults] = [[], []];
  const url = pathToFileURL(file).href;
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url().split("#")[0] !== url && faults.push(request.url()));
  await page.addInitScript(watchDrawing);
  await page.goto(url);
  for (const [action, argument] of JSON.parse(steps)) {
    await ACTIONS[action](page, argument);
    await page.waitForTimeout(300);
    const state = await page.evaluate(look);
    seen.push({ ...state, picture: createHash("sha1").update(state.picture).digest("hex") });
  }
  await browser.close();
  console.log(JSON.stringify({ seen, faults }));
}

main();
