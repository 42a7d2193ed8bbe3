#pragma once

#include <string>
#include <vector>

#include "sonde/repro/internal/paper.h"

// The paper's figures and claims. Editing this folder keeps the stored trials, so nothing here may shape one
// except through an arm's settings.
namespace sonde::ps_bax {

inline constexpr int kPaperTrials = 30;

// The methods, as the paper sets them up, on the problem; then any other that --method names and that serves
// it.
std::vector<repro::Arm> Compare(const std::string& problem, std::vector<std::string> methods,
                                const repro::Request& request);

repro::Item Figure1(const repro::Request& request);
repro::Item Figure3(const repro::Request& request);
repro::Item Figure4(const repro::Request& request);

}  // namespace sonde::ps_bax
