#include <algorithm>

#include "commands.h"
#include "output.h"
#include "sonde/study/internal/study.h"
#include "sonde/study/internal/text.h"

namespace sonde::cli {

void Predict(const Arguments& arguments) {
  study::Study study(arguments.folder, Remark);
  const study::Problem& problem = study.problem();
  const study::Table table = study::Table::Read(arguments.inputs.at(0), study.ColumnNames());
  const auto [prediction, intervals] = study.Predict(table, arguments.intervals);
  std::vector<std::pair<std::string, const Matrix*>> parts = {{"_mean", &prediction.mean},
                                                              {"_sd", &prediction.deviation}};
  if (arguments.intervals)
    parts.insert(parts.end(), {{"_lower", &intervals.lower}, {"_upper", &intervals.upper}});

  // Predictions that the table already holds are replaced.
  std::vector<std::string> header = table.columns();
  std::vector<std::size_t> targets;
  for (const std::string& output : problem.outputs) {
    for (const auto& [suffix, values] : parts) {
      targets.push_back(std::ranges::find(header, output + suffix) - header.begin());
      if (targets.back() == header.size()) header.push_back(output + suffix);
    }
  }
  // Numbers leave with decimal points, as commas now separate the cells.
  std::vector<bool> is_numeric(table.columns().size());
  for (const study::Dimension& dimension : problem.dimensions) {
    if (const auto column = table.Find(dimension.name()))
      is_numeric[*column] = !dimension.variable().has_labels();
  }

  std::string csv = study::CsvLine(header);
  std::vector<std::string> cells(header.size());
  for (Index row = 0; row < prediction.mean.rows(); ++row) {
    for (std::size_t column = 0; column < is_numeric.size(); ++column) {
      cells[column] =
          is_numeric[column] ? study::FormatNumber(table.Number(row, column)) : table.Text(row, column);
    }
    auto target = targets.begin();
    for (Index output = 0; output < prediction.mean.cols(); ++output) {
      for (const auto& [suffix, values] : parts)
        cells[*target++] = study::FormatNumber((*values)(row, output));
    }
    csv += study::CsvLine(cells);
  }
  Print(csv);
}

}  // namespace sonde::cli
