#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "sonde/study/study.h"

// One function for each command of the program. All throw InputError for bad input.
namespace sonde::cli {

// What the command line said. Each command reads its own part.
struct Arguments {
  std::string folder;
  // A table's path or, for `tell`, NAME=VALUE pairs.
  std::vector<std::string> inputs;
  std::optional<std::string> example;
  std::optional<std::string> nomad_file;
  std::optional<std::string> out;
  std::string sheet;
  std::vector<std::int64_t> trials;
  // Each is NAME=VALUE.
  std::vector<std::string> fixed;
  std::vector<std::string> excluded;
  std::int64_t count = 1;
  std::int64_t budget = 0;
  int jobs = 1;
  std::optional<std::int64_t> max_failures;
  std::optional<double> timeout_in_seconds;
  std::optional<double> until_gain;
  std::optional<double> until_accuracy;
  bool json = false;
  bool csv = false;
  bool all = false;
  bool intervals = false;
  bool failed = false;
  bool overwrite = false;
  bool retry_failed = false;
  bool quiet = false;
  bool report = false;
};

// The study in the folder that the arguments name.
study::Study OpenStudy(const Arguments& arguments);
// The same, on a copy of its trials.
study::Study OpenForDryRun(const Arguments& arguments, std::function<void(const std::string&)> on_remark);
study::Restrictions RestrictionsOf(const Arguments& arguments, const study::Study& study);

void Init(const Arguments& arguments);
void Check(const Arguments& arguments);
void Ask(const Arguments& arguments);
void Tell(const Arguments& arguments);
void Cancel(const Arguments& arguments);
void Run(const Arguments& arguments);
void ShowResult(const Arguments& arguments);
void Predict(const Arguments& arguments);
void WriteReport(const Arguments& arguments);
void Export(const Arguments& arguments);

// A line for each, with its name and what it shows.
std::string ListExamples();

}  // namespace sonde::cli
