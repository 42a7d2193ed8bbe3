#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formatting.h"

// The markup of the report. A parameter named `html` is markup, and any other string is text, which is
// escaped.
namespace sonde::views {

// `attributes` are markup too, and never hold a user's text.
std::string Element(std::string_view tag, std::string_view html, std::string_view attributes = "");
// Empty for empty text. A command in backticks, such as `sonde export`, is set as code.
std::string TextElement(std::string_view tag, std::string_view text, std::string_view attributes = "");
// It scrolls by itself if it is wider than the page. Empty if there are no rows.
std::string TableElement(const Rows& rows);

struct PageSection {
  // Its anchor, by which the script also finds it.
  std::string id;
  std::string heading;
  std::string html;
};

struct PageContent {
  std::string name;
  std::string goal;
  std::string effort;
  std::vector<PageSection> sections;
  // What the script draws, as JSON. If it is empty, the page has no script.
  std::string data;
};

std::string WholePage(const PageContent& content);

}  // namespace sonde::views
