#pragma once

#include <string>
#include <vector>

#include "sonde/repro/internal/paper.h"

// The paper's tables, figures and claims. Editing this folder keeps the stored trials, so nothing here may
// shape one except through an arm's settings.
namespace sonde::go_paper {

inline constexpr int kPaperTrials = 30;

inline const std::vector<int> kAllSmd = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};

inline const std::vector<std::string> kRunMetrics = {"leader_accuracy",        "follower_accuracy",
                                                     "distance_to_best_known", "violation",
                                                     "leader_evaluations",     "follower_evaluations"};

// A method as the paper sets it up, such as "bide" or "go-bide", with `size` variables at each level. The
// smoke profile shrinks the budgets. `changes` replace settings.
repro::Arm SmdArm(int number, int size, const std::string& method, const repro::Request& request,
                  const repro::Settings& changes = {});
repro::Arm MarketArm(const std::string& problem, const std::string& method, const repro::Request& request);

// The algorithm without GO and with it, on each problem at each size.
std::vector<repro::Arm> WithAndWithoutGo(const std::string& algorithm, const std::vector<int>& numbers,
                                         const std::vector<int>& sizes, const repro::Request& request);

// The paper's size, or the smaller one that the profile has in its place.
int Scaled(int size, const repro::Request& request);

bool HasGo(const std::string& method);
double NumberOf(const repro::Arm& arm, const std::string& setting);

std::string SmdName(int number);
int SmdNumber(const std::string& problem);
// "go-bide" becomes "GO-BIDE".
std::string Capitals(std::string name);

// The paper's acceleration rates, in percent.
double QuotedRateOnSmd(const std::string& algorithm, int size);
double QuotedRateOnMec(const std::string& algorithm);

// Tables S-I to S-V and IV, and Figure 4.
std::vector<repro::Item> Comparisons(const repro::Request& request);

repro::Item Figure1(const repro::Request& request);
repro::Item Figure3(const repro::Request& request);
repro::Item Figure5(const repro::Request& request);
repro::Item FigureS1(const repro::Request& request);
repro::Item Table5(const repro::Request& request);
repro::Item TableS6(const repro::Request& request);
repro::Item TableS7(const repro::Request& request);
repro::Item TableS8(const repro::Request& request);
repro::Item TableS9(const repro::Request& request);
repro::Item NestedDescent(const repro::Request& request);
repro::Item OriginalRules(const repro::Request& request);
repro::Item PrintedWindow(const repro::Request& request);

std::vector<repro::Cause> Causes();

}  // namespace sonde::go_paper
