#include <fmt/format.h>

#include "lists.h"
#include "options.h"
#include "sonde/core/errors.h"

namespace sonde::repro {
namespace {

using Names = std::vector<std::string>;

Names NamesInArms(const std::vector<Item>& items, std::string Arm::* field) {
  Names names;
  for (const Item& item : items) {
    for (const Arm& arm : item.arms) AddOnce(names, arm.*field);
  }
  return names;
}

void RequireKnown(std::string_view kind, const Names& names, const Names& choices) {
  for (const std::string& name : names) {
    if (!Contains(choices, name)) throw InputError(UnknownNameMessage(kind, name, choices));
  }
}

void RequireUsed(std::string_view kind, const Names& names, const Names& used) {
  for (const std::string& name : names) {
    if (Contains(used, name)) continue;
    throw InputError(
        fmt::format("{} '{}' has no trials among the chosen items, problems and methods", kind, name));
  }
}

Names ItemIds(const std::vector<Item>& items) {
  Names ids;
  for (const Item& item : items) ids.push_back(item.id);
  return ids;
}

// No names admit everything.
bool Admits(const Names& names, const std::string& name) { return names.empty() || Contains(names, name); }

}  // namespace

std::vector<Item> SelectItems(const Paper& paper, const Options& options) {
  const Names& methods = options.request.methods;
  std::vector<Item> items = paper.items(options.request);
  Names known_methods = NamesInArms(items, &Arm::method);
  for (const std::string& method : paper.other_methods) AddOnce(known_methods, method);
  RequireKnown("item", options.only, ItemIds(items));
  RequireKnown("problem", options.problems, NamesInArms(items, &Arm::problem));
  RequireKnown("method", methods, known_methods);

  std::vector<Item> selected;
  for (Item& item : items) {
    const bool is_wanted_diagram =
        item.arms.empty() && (!options.only.empty() || (options.problems.empty() && methods.empty()));
    std::erase_if(item.arms, [&](const Arm& arm) {
      return !Admits(options.problems, arm.problem) || !Admits(methods, arm.method);
    });
    for (Arm& arm : item.arms) arm.trials = options.trials.value_or(arm.trials);
    if (Admits(options.only, item.id) && (is_wanted_diagram || !item.arms.empty()))
      selected.push_back(std::move(item));
  }
  RequireUsed("method", methods, NamesInArms(selected, &Arm::method));
  RequireUsed("problem", options.problems, NamesInArms(selected, &Arm::problem));
  return selected;
}

}  // namespace sonde::repro
