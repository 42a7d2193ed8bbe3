#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sonde/report/internal/figure.h"
#include "sonde/report/internal/table.h"

namespace sonde::report {

struct Link {
  std::string text;
  // A relative path or an #anchor.
  std::string target;
};

// One HTML file that needs no other, built from top to bottom. All text is plain UTF-8 and stays text.
class Page {
 public:
  explicit Page(std::string_view title);

  void AddHeading(std::string_view text, std::string_view anchor = {});
  void AddParagraph(std::string_view text);
  // A paragraph that stands out: a warning, something skipped.
  void AddNotice(std::string_view text);
  void AddLinks(const std::vector<Link>& links);
  void AddTable(const Table& table);
  void AddFigure(const Figure& figure, std::string_view caption = {});
  // The same for a figure that Render has already turned into SVG.
  void AddSvg(std::string svg, std::string_view caption = {});

  std::string Html() const;

 private:
  std::string title_;
  std::string body_;
  int figures_ = 0;
};

}  // namespace sonde::report
