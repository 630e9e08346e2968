// Opens a page in Chromium, takes steps as a user would, and prints what is seen after each as JSON.
const { createHash } = require("crypto");
const { pathToFileURL } = require("url");
const { chromium } = require("playwright-core");

const [executablePath, file, steps] = process.argv.slice(2);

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
  return [(best.pixel % canvas.width) - best.run / 2, Math.floor(best.pixel / canvas.width)];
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
  clickColor: async (page, color) => page.mouse.click(...(await page.evaluate(pointWith, color))),
  drag,
  wheel: async (page, pixels) => {
    await page.mouse.move(300, 300);
    await page.mouse.wheel(0, pixels);
  },
  screenshot: (page, path) => page.screenshot({ path }),
};

function countStrokes() {
  const { stroke } = CanvasRenderingContext2D.prototype;
  window.strokes = 0;
  CanvasRenderingContext2D.prototype.stroke = function () {
    window.strokes += 1;
    stroke.call(this);
  };
}

async function main() {
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];
  const browser = await chromium.launch({ executablePath, args });
  const page = await browser.newPage({ viewport: { width: 1280, height: 860 } });
  const [seen, faults] = [[], []];
  const url = pathToFileURL(file).href;
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url() !== url && faults.push(request.url()));
  await page.addInitScript(countStrokes);
  await page.goto(url);
  for (const [action, argument] of JSON.parse(steps)) {
    await page.evaluate(() => (window.strokes = 0));
    await ACTIONS[action](page, argument);
    await page.waitForTimeout(300);
    const texts = (selector) => page.locator(selector).allTextContents();
    const picture = await page.evaluate(() => document.getElementById("view").toDataURL());
    seen.push({
      headings: await texts("h1, h2, h3"),
      inputs: await texts("#inputs .name"),
      members: await texts("#members .name"),
      found: await texts("#found .name"),
      strokes: await page.evaluate(() => window.strokes),
      picture: createHash("sha1").update(picture).digest("hex"),
    });
  }
  await browser.close();
  console.log(JSON.stringify({ seen, faults }));
}

main();
