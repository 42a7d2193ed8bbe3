#pragma once

#include <string>

#include "commands.h"
#include "sonde/study/internal/study.h"

// The result of the method go, which has groups and no model.
namespace sonde::cli {

// As text, JSON or CSV, as the arguments ask. An empty reason is left out.
std::string GoResult(study::Study& study, const Arguments& arguments, const std::string& stop_reason = "");
std::string GoReport(study::Study& study, const std::string& name);

}  // namespace sonde::cli
