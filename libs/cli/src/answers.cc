// The commands that show what a study has found out.

#include <filesystem>

#include "commands.h"
#include "destination.h"
#include "output.h"
#include "report_file.h"
#include "sonde/views/views.h"

namespace sonde::cli {

void ShowResult(const Arguments& arguments) {
  const Destination destination(arguments);
  study::Study study = OpenStudy(arguments);
  const study::Result result = study.CurrentResult(RestrictionsOf(arguments, study));
  destination.Write(arguments.json || arguments.csv || arguments.out
                        ? views::ResultFile(study, result, destination.format())
                        : views::ResultText(study, result));
  for (const std::string& remark : result.remarks) Remark(remark);
}

void Predict(const Arguments& arguments) {
  const Destination destination(arguments);
  const std::string& points = arguments.inputs.at(0);
  // Its other sheets, its formulas and its formats would be lost.
  if (std::error_code ignored; destination.format() == views::FileFormat::kWorkbook &&
                               std::filesystem::equivalent(points, *arguments.out, ignored))
    throw InputError(points + " is the workbook that is read; name another for --out");
  study::Study study = OpenStudy(arguments);
  AnnounceTyping(points);
  destination.Write(views::PredictionsFile(study, points, destination.format(),
                                           {.intervals = arguments.intervals}, arguments.sheet));
}

void WriteReport(const Arguments& arguments) {
  study::Study study = OpenStudy(arguments);
  Print(WriteReportFile(study, arguments.folder).string() + '\n');
}

}  // namespace sonde::cli
