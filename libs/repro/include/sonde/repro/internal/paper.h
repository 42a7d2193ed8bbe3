#pragma once

#include <functional>
#include <string>
#include <vector>

#include "sonde/report/internal/figure.h"
#include "sonde/report/internal/table.h"
#include "sonde/repro/internal/claims.h"
#include "sonde/repro/internal/results.h"

// How an experiment program declares a paper. docs/extending.md walks through it.
namespace sonde::repro {

enum class Profile { kSmoke, kQuick, kPaper };

// What the command line asks for, as far as a declaration needs to know.
struct Request {
  template <typename Value>
  Value Pick(Value smoke, Value quick, Value paper) const {
    return profile == Profile::kSmoke ? smoke : profile == Profile::kQuick ? quick : paper;
  }

  Profile profile = Profile::kQuick;
  // Named by --method. An item may add arms for those that the paper does not use.
  std::vector<std::string> methods;
};

// A figure or a table of the paper.
struct Item {
  std::string id;
  std::string title;
  std::string caption;
  // Equal arms of different items share their trials.
  std::vector<Arm> arms;
  // Those that go into <id>.csv. Name timings only if they are the item's subject: they differ between runs.
  std::vector<std::string> metrics;
  int paper_trials = 0;
  // Either may be null.
  std::function<report::Figure(const Results&)> figure;
  std::function<report::Table(const Results&)> table;
  std::vector<Claim> claims;
};

struct Paper {
  // As in the program's name, sonde-<id>.
  std::string id;
  std::string title;
  std::string citation;
  // Declares, and computes nothing.
  std::function<std::vector<Item>(const Request&)> items;
  // Those that --method may name besides the arms'.
  std::vector<std::string> other_methods;
  Account account;
};

struct BuildInfo {
  std::string commit;
  std::string flags;
  // A hash of the sources that can shape a trial, the compiler and its flags.
  std::string code_version;
};

// Defined by sonde_add_experiment in each program that it makes.
BuildInfo ThisBuild();

// The whole of a program's main. Returns 0, 1 if a trial or the run failed, or 2 for bad input.
int Main(const Paper& paper, const BuildInfo& build, int argc, const char* const* argv);

}  // namespace sonde::repro
