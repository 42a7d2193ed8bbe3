#pragma once

#include <memory>

#include "sonde/study/study.h"

namespace sonde::commands {

// For StudyOptions::launcher: runs a problem's "command" and "feasibility_command" as processes on this
// machine. docs/simulators.md describes what they read and print.
std::shared_ptr<const study::Launcher> ProcessLauncher();

}  // namespace sonde::commands
