// Works the viewer's controls, and writes into the title what share of the picture each one changed.
"use strict";

const seen = { errors: [] };
window.addEventListener("error", (event) => seen.errors.push(event.message));

document.addEventListener("shown", async () => {
  const element = (id) => document.getElementById(id);
  const view = element("view");
  const pixels = () => {
    const context = Object.assign(document.createElement("canvas"), { width: 100, height: 80 }).getContext("2d");
    context.drawImage(view, 0, 0, 100, 80);
    return context.getImageData(0, 0, 100, 80).data;
  };
  const change = async (action) => {
    const before = pixels();
    await action();
    return pixels().filter((value, k) => Math.abs(value - before[k]) > 8).length / before.length;
  };
  const slide = (id, value) => Object.assign(element(id), { value }).dispatchEvent(new Event("input"));
  const mouse = (type, clientX) => view.dispatchEvent(new MouseEvent(type, { clientX, clientY: 50, bubbles: true }));
  const wait = (time) => new Promise((resolve) => setTimeout(resolve, time));

  seen.first = element("status").textContent;
  seen.scrub = await change(() => slide("time", 1));
  seen.last = parseInt(element("status").textContent);
  seen.apart = await change(() => slide("apart", 1));
  seen.orbit = await change(() => [mouse("mousedown", 50), mouse("mousemove", 120), mouse("mouseup", 120)]);
  slide("time", 0);
  element("period").value = "1";
  element("play").click();
  seen.play = await change(() => wait(300));
  element("play").click();
  seen.paused = await change(() => wait(100));
  seen.requests = performance.getEntriesByType("resource").length;
  document.title = JSON.stringify(seen);
});
