#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "sonde/study/study.h"

// A study as the `sonde` program prints it. docs/commands.md describes each form. JSON and CSV keep every
// digit, and text is rounded to what is known.
namespace sonde::views {

// `result` is one of this study. A `stop_reason` that is empty is left out.
std::string ResultText(const study::Study& study, const study::Result& result);
std::string ResultJson(const study::Study& study, const study::Result& result,
                       const std::string& stop_reason = "");
std::string ResultCsv(const study::Study& study, const study::Result& result);

// Trials that Study::Ask has given, as a table to fill in.
std::string AskedCsv(const study::Study& study, const std::vector<study::Trial>& trials);
std::string AskedJson(const study::Study& study, const std::vector<study::Trial>& trials);

struct ExportOptions {
  // Whether to add the trials' notes and, in CSV, why they failed.
  bool all = false;
};

// Every trial. Study::TellFile reads the CSV back.
std::string ExportCsv(const study::Study& study, const ExportOptions& options = {});
std::string ExportJson(const study::Study& study, const ExportOptions& options = {});

// One line on a trial that is done, such as "yield=61.5  at  temperature=70 rate=0.01".
std::string TrialLine(const study::Study& study, const study::Trial& trial);

// A table of points, with the model's predictions in further columns. The path "-" is standard input.
std::string PredictionsCsv(study::Study& study, const std::filesystem::path& path,
                           const study::PredictOptions& options = {});

// The same tables as the bytes of a file. kCsvForExcel starts with a byte-order mark unless it is plain
// ASCII.
enum class FileFormat { kCsv, kCsvForExcel, kJson, kWorkbook };
// By the ending .csv, which is kCsvForExcel, .json or .xlsx. Throws InputError for any other.
FileFormat FormatOfFile(const std::filesystem::path& path);
std::string AskedFile(const study::Study& study, const std::vector<study::Trial>& trials, FileFormat format);
std::string ExportFile(const study::Study& study, FileFormat format, const ExportOptions& options = {});
std::string ResultFile(const study::Study& study, const study::Result& result, FileFormat format);
// Of a workbook of points, it reads `sheet` or, if that is empty, the one that has the variables.
std::string PredictionsFile(study::Study& study, const std::filesystem::path& path, FileFormat format,
                            const study::PredictOptions& options = {}, const std::string& sheet = "");

// How the problem was read, and how a table was, as `sonde check` prints them. `before` are the study's
// trials before it was told the table.
std::string ProblemText(const study::Study& study);
std::string TellText(const study::Study& study, const study::TellSummary& summary,
                     const std::vector<study::Trial>& before);

// A page that needs no other file and no network, whose title starts with `name`. docs/report.md describes
// it.
std::string ReportHtml(study::Study& study, const std::string& name);

}  // namespace sonde::views
