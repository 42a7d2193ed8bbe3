#pragma once

#include <string>
#include <vector>

#include "report/findings.h"
#include "report/subject.h"

// The judgements on the report's first screen. docs/report.md gives their rules.
namespace sonde::views {

struct Verdict {
  // A few words, and the reasons for them.
  std::string gist;
  std::string reasons;
};

Verdict HowSure(const Subject& subject, const Findings& findings);
Verdict WhetherToGoOn(const Subject& subject, const Findings& findings);

// One sentence for each thing that needs attention.
std::vector<std::string> Concerns(const Subject& subject, const Findings& findings);

}  // namespace sonde::views
