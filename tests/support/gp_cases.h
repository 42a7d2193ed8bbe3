#pragma once

#include <gtest/gtest.h>

#include "sonde/gp/gaussian_process.h"
#include "support/reference.h"

// The models of gp.json.
namespace sonde::testing {

inline gp::Kernel ToKernel(const nlohmann::json& golden) {
  return golden.at("kernel") == "rbf" ? gp::Kernel::kRbf : gp::Kernel::kMatern52;
}

inline gp::Hyperparameters ToHyperparameters(const nlohmann::json& golden) {
  return {.length_scales = ToVector(golden.at("lengthscales")),
          .output_scale = golden.value("outputscale", 1.0),
          .noise_variance = golden.at("noise_variance"),
          .mean = golden.at("mean")};
}

inline gp::GaussianProcess ToProcess(const nlohmann::json& golden) {
  return {ToMatrix(golden.at("X")),
          ToVector(golden.at("y")),
          ToHyperparameters(golden.at("hyperparameters")),
          {.kernel = ToKernel(golden)}};
}

// Calls `check` on every case of a section, and fails if there is none.
template <typename Check>
void ForEachGpCase(const char* section, Check check) {
  const nlohmann::json cases = ReadReference("gp.json").at(section);
  ASSERT_FALSE(cases.empty());
  for (const nlohmann::json& golden : cases) {
    SCOPED_TRACE(golden.at("name").get<std::string>());
    check(golden);
  }
}

}  // namespace sonde::testing
