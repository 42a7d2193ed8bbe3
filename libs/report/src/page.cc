#include "sonde/report/internal/page.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "text.h"

namespace sonde::report {
namespace {

constexpr std::string_view kStyleSheet = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2329; background: #fff; max-width: 72rem;
       margin: 2rem auto; padding: 0 1.25rem; overflow-wrap: break-word; }
h1 { font-size: 1.6rem; line-height: 1.25; }
h2 { font-size: 1.2rem; margin-top: 2.5rem; padding-bottom: .25rem; border-bottom: 1px solid #d5dae0; }
a { color: #0063a0; }
figure { margin: 1.25rem 0; }
figure svg { max-width: 100%; height: auto; }
figcaption, caption, .note { color: #525c66; font-size: .9rem; text-align: left; }
.table { overflow-x: auto; margin: 1rem 0; }
table { border-collapse: collapse; font-size: .9rem; }
th, td { padding: .35rem .7rem; text-align: left; vertical-align: top; border-bottom: 1px solid #e4e8ec; }
td { max-width: 22rem; }
th { border-bottom: 2px solid #9aa4ae; }
.numeric { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
.bold, .good, .bad, .doubtful { font-weight: 600; }
.good { color: #00664b; background: #e3f5ee; }
.bad { color: #9c3800; background: #fde9dd; }
.doubtful { color: #6e5200; background: #fdf5d8; }
.notice { padding: .6rem .9rem; background: #fdf5d8; border-left: 4px solid #e69f00; }
)";

}  // namespace

Page::Page(std::string_view title) : title_(EscapeHtml(title)) {}

void Page::AddHeading(std::string_view text, std::string_view anchor) {
  const std::string id = anchor.empty() ? "" : fmt::format(" id=\"{}\"", EscapeHtml(anchor));
  body_ += fmt::format("<h2{}>{}</h2>\n", id, EscapeHtml(text));
}

void Page::AddParagraph(std::string_view text) { body_ += "<p>" + EscapeHtml(text) + "</p>\n"; }

void Page::AddNotice(std::string_view text) { body_ += "<p class=\"notice\">" + EscapeHtml(text) + "</p>\n"; }

void Page::AddLinks(const std::vector<Link>& links) {
  std::vector<std::string> anchors;
  anchors.reserve(links.size());
  for (const Link& link : links) anchors.push_back(HtmlLink(link.text, link.target));
  body_ += fmt::format("<p>{}</p>\n", fmt::join(anchors, " · "));
}

void Page::AddTable(const Table& table) { body_ += ToHtml(table); }

void Page::AddFigure(const Figure& figure, std::string_view caption) {
  AddSvg(Render(figure, Format::kSvg), caption);
}

void Page::AddSvg(std::string svg, std::string_view caption) {
  // All figures of a page share one set of ids. Quotation marks in a figure's text are escaped.
  const std::string prefix = fmt::format("figure{}-", ++figures_);
  for (const std::string start : {" id=\"", " id='", "href=\"#", "href='#"}) {
    ReplaceAll(svg, start, start + prefix);
  }
  body_ += "<figure>\n" + svg;
  if (!caption.empty()) body_ += "<figcaption>" + EscapeHtml(caption) + "</figcaption>\n";
  body_ += "</figure>\n";
}

std::string Page::Html() const {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<style>{1}</style>
</head>
<body>
<h1>{0}</h1>
{2}</body>
</html>
)",
                     title_, kStyleSheet, body_);
}

}  // namespace sonde::report
