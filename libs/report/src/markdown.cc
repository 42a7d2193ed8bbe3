#include "sonde/report/internal/markdown.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "text.h"

namespace sonde::report {

MarkdownPage::MarkdownPage(std::string_view title) : text_("# " + EscapeMarkdown(title) + "\n") {}

void MarkdownPage::AddHeading(std::string_view text, std::string_view anchor) {
  const std::string mark = anchor.empty() ? "" : fmt::format("<a name=\"{}\"></a>", EscapeHtml(anchor));
  text_ += fmt::format("\n## {}{}\n", mark, EscapeMarkdown(text));
}

void MarkdownPage::AddParagraph(std::string_view text) { text_ += "\n" + EscapeMarkdown(text) + "\n"; }

void MarkdownPage::AddEntry(std::string_view lead, std::string_view text,
                            const std::vector<std::string>& details) {
  text_ += fmt::format("\n- **{}** {}\n", EscapeMarkdown(lead), EscapeMarkdown(text));
  for (const std::string& detail : details) text_ += "  - " + EscapeMarkdown(detail) + "\n";
}

void MarkdownPage::AddLinks(const std::vector<Link>& links) {
  std::vector<std::string> parts;
  parts.reserve(links.size());
  for (const Link& link : links) parts.push_back(MarkdownLink(link.text, link.target));
  text_ += fmt::format("\n{}\n", fmt::join(parts, " · "));
}

void MarkdownPage::AddTable(const Table& table) { text_ += "\n" + ToMarkdown(table); }

void MarkdownPage::AddImage(const Link& image) {
  text_ += "\n!" + MarkdownLink(image.text, image.target) + "\n";
}

}  // namespace sonde::report
