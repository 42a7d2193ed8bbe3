#include "report/html.h"

#include <algorithm>

#include <fmt/format.h>

#include "report/assets.h"
#include "sonde/tables/internal/text.h"

namespace sonde::views {
namespace {

std::string Escaped(std::string_view text) {
  constexpr std::string_view kSpecial = "&<>\"'";
  std::string html;
  for (const char byte : tables::Printable(text)) {
    if (kSpecial.find(byte) == std::string_view::npos) {
      html += byte;
    } else {
      html += fmt::format("&#x{:x};", int{byte});
    }
  }
  return html;
}

std::string WithCommandsAsCode(std::string html) {
  for (std::size_t start = 0; (start = html.find("`sonde ", start)) != std::string::npos;) {
    const std::size_t end = html.find('`', start + 1);
    if (end == std::string::npos) break;
    html.replace(end, 1, "</code>").replace(start, 1, "<code>");
  }
  return html;
}

// A number, or an interval or a list that starts with one.
bool StartsWithNumber(const std::string& cell) {
  return tables::ParseNumber(cell.substr(0, std::min(cell.find(" to "), cell.find(", ")))).has_value();
}

// Inside a script element, only '<' can start markup. JSON has it only in strings, which may escape it.
std::string WithoutMarkup(std::string_view json) {
  std::string safe;
  safe.reserve(json.size());
  for (const char byte : json) byte == '<' ? safe.append("\\u003c") : safe.append(1, byte);
  return safe;
}

std::string Navigation(const std::vector<PageSection>& sections) {
  std::string links;
  for (const PageSection& section : sections)
    links += TextElement("a", section.heading, fmt::format(R"(href="#{}")", section.id));
  return sections.size() > 1 ? Element("nav", links) : "";
}

}  // namespace

std::string Element(std::string_view tag, std::string_view html, std::string_view attributes) {
  return fmt::format("<{0}{1}{2}>{3}</{0}>\n", tag, attributes.empty() ? "" : " ", attributes, html);
}

std::string TextElement(std::string_view tag, std::string_view text, std::string_view attributes) {
  return text.empty() ? "" : Element(tag, WithCommandsAsCode(Escaped(text)), attributes);
}

std::string TableElement(const Rows& rows) {
  constexpr std::size_t kLongCell = 24;
  if (rows.empty()) return "";
  // Numbers, which have no class, are set flush right. Only long text may break inside a word.
  std::vector<std::string_view> classes;
  for (std::size_t i = 0; i < rows[0].size(); ++i) {
    const auto is_number = [i](const auto& row) { return row[i].empty() || StartsWithNumber(row[i]); };
    const auto is_long = [i](const std::vector<std::string>& row) { return row[i].size() > kLongCell; };
    classes.emplace_back(std::any_of(rows.begin() + 1, rows.end(), is_long)     ? " class=long"
                         : std::all_of(rows.begin() + 1, rows.end(), is_number) ? ""
                                                                                : " class=text");
  }
  const auto line = [&](const std::vector<std::string>& cells, std::string_view tag) {
    std::string html = "<tr>";
    for (std::size_t i = 0; i < cells.size(); ++i)
      html += fmt::format("<{}{}>{}", tag, classes[i], Escaped(cells[i]));
    return html + '\n';
  };
  std::string body;
  for (auto row = rows.begin() + 1; row != rows.end(); ++row) body += line(*row, "td");
  return Element("div", Element("table", Element("thead", line(rows[0], "th")) + Element("tbody", body)),
                 R"(class="scrolls" tabindex="0")");
}

std::string WholePage(const PageContent& content) {
  std::string sections;
  for (const auto& [id, heading, html] : content.sections)
    sections += Element("section", TextElement("h2", heading) + html, fmt::format(R"(id="{}")", id));
  const std::string header = TextElement("h1", content.name) + Navigation(content.sections) +
                             TextElement("p", fmt::format("Goal: {}.", content.goal), R"(class="goal")") +
                             TextElement("p", content.effort, R"(class="note")");
  const std::string scripts =
      content.data.empty()
          ? ""
          : Element("script", WithoutMarkup(content.data), R"(type="application/json" id="report-data")") +
                Element("script", D3Script()) + Element("script", PageScript(), R"(type="module")");
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{}: {}</title>
{}</head>
<body>
{}{}{}</body>
</html>
)",
                     Escaped(content.name), Escaped(content.goal), Element("style", PageStyle()),
                     Element("header", header), Element("main", sections), scripts);
}

}  // namespace sonde::views
