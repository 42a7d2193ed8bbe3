#pragma once

#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/program.h"

namespace sonde::testing {

// The report of the study in a workspace, as the program writes it now.
class ReportPage {
 public:
  explicit ReportPage(const Workspace& study) : html_(study.Do("cat \"$(sonde report .)\"")) {}

  const std::string& html() const { return html_; }

  // What the page's script draws from. libs/views/page/types.d.ts describes it.
  Json Data() const { return Json::parse(Between(R"(id="report-data">)", "</script>")); }

  // The markup of the element with this id, up to the first end of a division or a section.
  std::string Part(const std::string& id) const {
    return Between("id=\"" + id + "\">", id == "headline" ? "</p>" : "</div>");
  }

 private:
  std::string Between(const std::string& start, const std::string& end) const {
    const std::size_t found = html_.find(start);
    if (found == std::string::npos) return "";
    const std::size_t first = found + start.size();
    return html_.substr(first, html_.find(end, first) - first);
  }

  std::string html_;
};

// A table whose rows come from `count` evenly spread points of the unit cube.
inline std::string SpreadTable(const std::string& header, int count, int dimension,
                               const std::function<std::string(const std::vector<double>&)>& row_at) {
  // Roberts' sequence: the steps are powers of the root of x^(d + 1) = x + 1.
  double root = 2;
  for (int i = 0; i < 50; ++i) root = std::pow(1 + root, 1.0 / (dimension + 1));
  std::string table = header + '\n';
  for (int row = 0; row < count; ++row) {
    std::vector<double> point;
    for (int j = 1; j <= dimension; ++j) point.push_back(std::fmod(0.5 + row * std::pow(root, -j), 1));
    table += row_at(point) + '\n';
  }
  return table;
}

}  // namespace sonde::testing
