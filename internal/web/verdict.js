"use strict";

// These functions lay out what ergoverify prints. A run's words only ever become text nodes. They cannot pose as a line of
// the verifier's either, since the command lets no line break of theirs through.

// element has a line break after each child, so that the page's bare text keeps its words apart.
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  for (const child of children) {
    made.append(child, "\n");
  }
  return made;
}

// banner states the verdict. Its tone is "proved", "refused", "open" or "busy", and each detail is text or an element.
function banner(tone, title, fileName, ...details) {
  const paragraphs = details.map((detail) => (detail instanceof Node ? detail : element("p", "", detail)));
  const name = fileName.replace(/\p{C}/gu, "\uFFFD");
  return element("div", `verdict ${tone}`, element("h2", "", title), element("p", "soft", element("code", "", name)), ...paragraphs);
}

// outline nests each line under the last one that is indented less.
function outline(text) {
  const open = [{ indent: -1, children: [] }];
  for (const line of text.split("\n").filter((line) => line.trim())) {
    const entry = { indent: line.search(/[^ ]/), text: line.trim(), children: [] };
    while (open.at(-1).indent >= entry.indent) {
      open.pop();
    }
    open.at(-1).children.push(entry);
    open.push(entry);
  }
  return open[0].children;
}

const flatten = (entries) => entries.flatMap((entry) => [entry.text, ...flatten(entry.children)]);

// claim is a line "NAME RELATION", with its meaning below it.
function claim({ text, children }) {
  const [name, ...relation] = text.split(" ");
  return [
    element("dt", "", element("b", "", name), element("span", "", relation.join(" "))),
    ...flatten(children).map((meaning) => element("dd", "", meaning)),
  ];
}

const SHARED_DIGITS = "Digits before a bracket belong to both ends: 0.12[34, 56] is the interval from 0.1234 to 0.1256.";

// section is a line at the margin: a heading over a map, sentences or claims, or else a remark, such as what is withheld.
function section({ text, children }) {
  if (children.length === 0) {
    return [element("p", "aside", text)];
  }
  const heading = element("h3", "", text.replace(/:$/, ""));
  if (/^The map |, in which$/.test(text)) {
    return [heading, element("pre", "", flatten(children).join("\n"))];
  }
  const sentences = children.filter((entry) => entry.children.length === 0).map((entry) => element("li", "", entry.text));
  const claims = children.filter((entry) => entry.children.length > 0).flatMap(claim);
  const key = children.some((entry) => /∈ .*\d\[/.test(entry.text)) ? [SHARED_DIGITS] : [];
  const parts = [heading, element("ul", "", ...sentences), element("dl", "", ...claims), element("p", "soft", ...key)];
  return parts.filter((part) => part.hasChildNodes());
}

const theorem = (stdout) => outline(stdout).flatMap(section);

const USE_THE_COMMAND = "Nothing is known of its claims. The command ergoverify makes the same checks outside the browser.";

// verdict returns the elements for the worker's last message. The errors are the lines of stderr that were not progress.
function verdict(fileName, { status, stdout, tooLarge, unreadable, fault }, errors) {
  if (status === 0) {
    return [banner("proved", "Proved", fileName, "Every claim has been proved again, as stated below. A report or other text in the zip is not checked."), ...theorem(stdout)];
  }
  if (status === 1) {
    const cause = element("pre", "", errors.join("\n").replace(/^ergoverify: (not proved: )?/, ""));
    return [banner("refused", "Not proved", fileName, "This check failed:", cause), ...theorem(stdout)];
  }
  if (tooLarge) {
    return [banner("open", "Too large for this browser", fileName, `This run needs more memory than the page can use here. ${USE_THE_COMMAND}`)];
  }
  if (unreadable) {
    return [banner("open", "No verdict", fileName, "The browser cannot read this file. If it has been moved or changed, choose it again; if it is a folder, zip it first.")];
  }
  const cause = element("pre", "", fault ?? errors.slice(0, 5).join("\n"));
  return [banner("open", "No verdict", fileName, `The verifier could not finish in this browser. ${USE_THE_COMMAND}`, cause)];
}
