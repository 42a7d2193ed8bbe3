#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sonde/report/internal/page.h"

namespace sonde::report {

// A Markdown page for a code host, built from top to bottom. All text is plain UTF-8 and stays text.
class MarkdownPage {
 public:
  explicit MarkdownPage(std::string_view title);

  void AddHeading(std::string_view text, std::string_view anchor = {});
  void AddParagraph(std::string_view text);
  // A line of a list, which starts with `lead` in bold, and the lines under it.
  void AddEntry(std::string_view lead, std::string_view text, const std::vector<std::string>& details);
  void AddLinks(const std::vector<Link>& links);
  void AddTable(const Table& table);
  // The link's text describes the picture.
  void AddImage(const Link& image);

  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

}  // namespace sonde::report
