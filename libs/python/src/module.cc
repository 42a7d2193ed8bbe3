// The module sonde._core: the installed Study and its views, with JSON for whatever the program prints as
// JSON. sonde/_core.pyi states its types, and the Python files beside that make it pleasant to use.

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <system_error>

#include "calls.h"
#include "sonde/commands/launcher.h"
#include "sonde/study/study.h"
#include "sonde/views/views.h"
#include "values.h"

namespace sonde::python {
namespace {

namespace nb = nanobind;
using nb::literals::operator""_a;
using std::filesystem::path;
using study::Study;
using study::Values;

std::string StringOf(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
nb::bytes BytesOf(const std::string& text) { return nb::bytes(text.data(), text.size()); }
// Messages may quote a file's name, which need not be UTF-8.
study::Value Lenient(const std::string& text) { return text; }

study::Problem ProblemOf(const std::string& json, const std::map<std::string, nb::bytes>& tables) {
  study::Problem problem = study::Problem::FromJson(json);
  for (const auto& [name, content] : tables) problem.SetTable(name, StringOf(content));
  return problem;
}

// Hands the candidates over only when they change, since an algorithm is called many times on the same ones.
study::Algorithm AlgorithmOf(nb::handle algorithm) {
  return [algorithm, last = std::vector<Values>()](const std::vector<Values>& candidates,
                                                   const study::Columns& outputs) mutable {
    const bool are_new = candidates != last;
    const nb::gil_scoped_acquire acquire;
    if (are_new) algorithm.attr("set_candidates")(candidates);
    if (are_new) last = candidates;
    nb::dict columns;
    for (const auto& [name, column] : outputs)
      columns[nb::cast(name)] = nb::bytes(column.data(), column.size() * sizeof(double));
    return nb::cast<std::vector<std::size_t>>(algorithm(columns));
  };
}

// A study with the Python objects that it calls.
struct BoundStudy {
  study::StudyOptions Options() const {
    study::StudyOptions options = {
        .on_remark = [this](const std::string& remark) { Notify(on_remark, Lenient(remark)); },
        .launcher = commands::ProcessLauncher(),
        .should_stop = Call::ShouldStop};
    if (!algorithm.is_none()) options.algorithm = AlgorithmOf(algorithm);
    if (is_feasible.is_none()) return options;
    options.is_feasible = [this](const Values& variables) {
      const std::string json = views::AskedJson(*study, {{.variables = variables}});
      const nb::gil_scoped_acquire acquire;
      return nb::cast<bool>(is_feasible(json));
    };
    return options;
  }

  // A user's function often refers to its study, so the garbage collector has to see these references.
  static int Traverse(PyObject* self, visitproc visit, void* arg) {
    Py_VISIT(Py_TYPE(self));
    if (!nb::inst_ready(self)) return 0;
    const BoundStudy& bound = *nb::inst_ptr<BoundStudy>(self);
    for (const nb::object* object : {&bound.on_remark, &bound.algorithm, &bound.is_feasible})
      Py_VISIT(object->ptr());
    return 0;
  }

  nb::object on_remark;
  nb::object algorithm;
  nb::object is_feasible;
  std::unique_ptr<Study> study;
};

void Open(BoundStudy& self, const std::optional<study::Problem>& problem, const std::optional<path>& folder,
          const std::optional<nb::bytes>& serialized) {
  const study::StudyOptions options = self.Options();
  const std::string bytes = serialized ? StringOf(*serialized) : "";
  self.study = WithoutInterpreter([&] {
    return std::make_unique<Study>(!problem     ? Study(folder.value(), options)
                                   : folder     ? Study(*problem, *folder, options)
                                   : serialized ? Study::Deserialize(*problem, bytes, options)
                                                : Study(*problem, options));
  });
}

// Lets one thread end the run of another.
struct StopFlag {
  std::atomic<bool> is_set = false;
};

// `evaluate` gets the trial as `sonde ask --json` prints it, and returns the outputs, the reason of a
// failure, or None for a trial that is to stay pending. The method go makes millions of evaluations that are
// no stored trials and have only real variables, so those come as a dict, with their "level".
study::Outcome Evaluate(const Study& study, nb::handle evaluate, const study::Trial& trial, StopFlag& stop) {
  const std::string json = trial.id != 0 ? views::AskedJson(study, {trial}) : "";
  const nb::gil_scoped_acquire acquire;
  try {
    const nb::object answer = trial.id != 0 ? evaluate(json) : evaluate(trial.variables, trial.notes);
    if (nb::isinstance<nb::str>(answer)) return {.reason = nb::cast<std::string>(answer)};
    if (!answer.is_none()) return {.outputs = nb::cast<Values>(answer)};
  } catch (const nb::python_error&) {
    Call::Defer();
  }
  stop.is_set = true;
  return {.state = study::State::kPending};
}

std::string Run(BoundStudy& self, nb::handle evaluate, study::RunOptions options, nb::handle progress,
                StopFlag& stop) {
  options.should_stop = [&] { return stop.is_set.load(); };
  options.on_finished = [&](const study::Trial& trial) {
    Notify(progress, trial.id,
           trial.state == study::State::kFailed ? std::optional(trial.reason) : std::nullopt, 1);
  };
  options.on_go_progress = [&, counted = std::int64_t{0}](const study::GoProgress& go) mutable {
    Notify(progress, 0, std::optional<std::string>(), go.total() - std::exchange(counted, go.total()));
  };
  Study& study = *self.study;
  const Study::TrialFunction function = [&](const study::Trial& trial) {
    return Evaluate(study, evaluate, trial, stop);
  };
  const bool has_function = !evaluate.is_none();
  return WithoutInterpreter(
             [&] { return has_function ? study.RunTrials(function, options) : study.Run(options); })
      .reason;
}

// Makes a method of a function on a Study that needs no interpreter.
template <typename Returned, typename... Arguments>
auto Method(Returned (*function)(Study&, Arguments...)) {
  return [function](BoundStudy& self, Arguments... arguments) {
    return WithoutInterpreter([&] { return function(*self.study, arguments...); });
  };
}

std::string Ask(Study& study, std::int64_t count, const study::Restrictions& restrictions) {
  return views::AskedJson(study, study.Ask(count, restrictions));
}

void Tell(Study& study, std::int64_t trial, const Values& outputs, bool overwrite) {
  study.Tell(trial, outputs, {.overwrite = overwrite});
}

void TellFile(Study& study, const path& file, bool overwrite, const std::string& sheet) {
  study.TellFile(file, {.overwrite = overwrite, .sheet = sheet});
}

void TellContent(Study& study, const std::string& name, const std::string& content, bool overwrite) {
  study.TellContent(name, content, {.overwrite = overwrite});
}

// As JSON, as text, and its remarks.
auto CurrentResult(Study& study, const study::Restrictions& restrictions, const std::string& stop_reason,
                   bool with_gain) {
  const study::Result result = study.CurrentResult(restrictions, {.expected_gain = with_gain});
  return std::tuple(views::ResultJson(study, result, stop_reason), views::ResultText(study, result),
                    result.remarks);
}

// By the names that `sonde predict` gives its columns.
std::map<std::string, std::vector<double>> Predict(Study& study, const std::vector<Values>& points,
                                                   bool intervals) {
  std::map<std::string, std::vector<double>> columns;
  for (const study::Prediction& prediction : study.Predict(points, {.intervals = intervals})) {
    for (const auto& [name, estimate] : prediction.outputs) {
      columns[name + "_mean"].push_back(estimate.mean);
      columns[name + "_sd"].push_back(estimate.deviation);
      if (intervals) columns[name + "_lower"].push_back(estimate.lower);
      if (intervals) columns[name + "_upper"].push_back(estimate.upper);
    }
    if (prediction.probability) columns["probability"].push_back(*prediction.probability);
  }
  return columns;
}

// The numbers of trials that are done, that have failed and that are pending.
auto Count(Study& study) {
  const std::vector<study::Trial> trials = study.Trials();
  const auto count = [&](study::State state) {
    return std::ranges::count(trials, state, &study::Trial::state);
  };
  return std::tuple(count(study::State::kDone), count(study::State::kFailed), count(study::State::kPending));
}

void DefineOptions(nb::module_& module) {
  nb::class_<study::Problem>(module, "Problem").def(nb::new_(&ProblemOf));
  nb::class_<study::Restrictions>(module, "Restrictions")
      .def(nb::init<Values, decltype(study::Restrictions::exclude)>());
  nb::class_<StopFlag>(module, "StopFlag").def(nb::init<>()).def("set", [](StopFlag& flag) {
    flag.is_set = true;
  });
  using study::RunOptions;
  nb::class_<RunOptions>(module, "RunOptions")
      .def(nb::init<>())
      .def_rw("budget", &RunOptions::budget)
      .def_rw("jobs", &RunOptions::jobs)
      .def_rw("timeout_in_seconds", &RunOptions::timeout_in_seconds)
      .def_rw("retry_failed", &RunOptions::retry_failed)
      .def_rw("until_gain", &RunOptions::until_gain)
      .def_rw("until_accuracy", &RunOptions::until_accuracy)
      .def_rw("restrictions", &RunOptions::restrictions)
      .def_rw("max_failures", &RunOptions::max_failures);
}

void DefineStudy(nb::module_& module) {
  static const std::array<PyType_Slot, 2> kSlots = {
      {{Py_tp_traverse, reinterpret_cast<void*>(&BoundStudy::Traverse)}}};
  nb::class_<BoundStudy>(module, "Study", nb::type_slots(kSlots.data()))
      .def(nb::init<nb::object, nb::object, nb::object>(), "on_remark"_a, "algorithm"_a.none(),
           "is_feasible"_a.none())
      .def("open", &Open, "problem"_a.none(), "folder"_a.none(), "serialized"_a.none())
      .def("variable_names", [](const BoundStudy& self) { return self.study->variable_names(); })
      .def("carried_names", [](const BoundStudy& self) { return self.study->carried_names(); })
      .def("output_names", [](const BoundStudy& self) { return self.study->output_names(); })
      .def("ask", Method(&Ask))
      .def("tell", Method(&Tell))
      .def("tell_file", Method(&TellFile))
      .def("tell_content", Method(&TellContent))
      .def("fail",
           Method(+[](Study& study, std::int64_t trial, const std::string& why) { study.Fail(trial, why); }))
      .def("cancel", Method(+[](Study& study, const std::vector<std::int64_t>& trials, bool overwrite) {
             study.Cancel(trials, {.overwrite = overwrite});
           }))
      .def("review_readings", Method(+[](Study& study) { return study.ReviewReadings(); }))
      .def("run", &Run, "evaluate"_a.none(), "options"_a, "progress"_a, "stop"_a)
      .def("result", Method(&CurrentResult))
      .def("predict", Method(&Predict))
      .def("count", Method(&Count))
      .def("export", Method(+[](Study& study) { return views::ExportJson(study, {.all = true}); }))
      .def("describe", Method(+[](Study& study) { return Lenient(views::ProblemText(study)); }))
      .def("report", Method(&views::ReportHtml))
      .def("serialize", [](BoundStudy& self) {
        return BytesOf(WithoutInterpreter([&] { return self.study->Serialize(); }));
      });
}

void TranslateErrors(nb::module_& module) {
  PyObject* input_error = PyErr_NewExceptionWithDoc(
      "sonde.InputError", "The caller's mistake. The message names the thing, its value and what would do.",
      PyExc_ValueError, nullptr);
  module.attr("InputError") = nb::handle(input_error);
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* type) {
        const auto raise = [](void* as, const std::exception& error) {
          PyErr_SetObject(static_cast<PyObject*>(as), nb::cast(Lenient(error.what())).ptr());
        };
        try {
          std::rethrow_exception(thrown);
        } catch (const InputError& error) {
          raise(type, error);
        } catch (const Interruption& error) {
          raise(PyExc_InterruptedError, error);
        } catch (const std::system_error& error) {
          raise(PyExc_OSError, error);
        }
      },
      input_error);
}

}  // namespace
}  // namespace sonde::python

NB_MODULE(_core, module) {
  // A study that a global variable still holds when Python ends is no fault of the user's.
  nanobind::set_leak_warnings(false);
  module.attr("version") = SONDE_VERSION;
  sonde::python::TranslateErrors(module);
  sonde::python::DefineOptions(module);
  sonde::python::DefineStudy(module);
}
