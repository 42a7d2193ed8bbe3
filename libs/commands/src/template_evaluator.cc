// The protocol template: each trial gets a folder with its input files, and its outputs are found in text.

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "command_evaluator.h"
#include "output_finder.h"
#include "program.h"
#include "reply.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/files.h"
#include "sonde/study/internal/values.h"
#include "sonde/tables/internal/text.h"
#include "text_template.h"

namespace sonde::commands {
namespace {

namespace fs = std::filesystem;
using tables::Quoted;

constexpr std::size_t kMostMegabytes = 100;
const std::string kOutputFile = "stdout.txt";
const std::string kErrorFile = "stderr.txt";

class TemplateEvaluator final : public CommandEvaluator {
 public:
  TemplateEvaluator(const study::Command& own_command, const study::Supervision& supervision)
      : CommandEvaluator(own_command, supervision), study_(fs::canonical(own_command.folder)) {
    names_ = own_command.inputs;
    names_.insert(names_.end(), {"study", "trial"});
    for (const std::string& path : own_command.templates) {
      if (path == kOutputFile || path == kErrorFile)
        throw InputError(
            fmt::format("a trial's folder has a {} of its own; give the template another name", path));
      files_.push_back(Parse(ReadFile(own_command.folder / path, kMostMegabytes),
                             (own_command.folder / path).lexically_normal()));
    }
    for (const std::string& argument : own_command.arguments)
      arguments_.push_back(Parse(argument, "the command's argument " + Quoted(argument)));
    for (const study::OutputPlace& place : own_command.places)
      finders_.emplace_back(OutputFinder(place), Parse(place.file, "the 'file' of " + Quoted(place.name)));
  }

  void Check() const {
    const std::vector<std::string>& names = arguments_[0].names();
    if (std::ranges::count(names, "study") == std::ssize(names))
      CheckProgram(arguments_[0].Fill({{"study", study_}}), command().folder);
  }

  std::vector<std::string> UnusedInputs() const {
    std::vector<std::string> unused = command().inputs;
    std::erase_if(unused, [&](const std::string& name) { return std::ranges::count(used_, name) > 0; });
    return unused;
  }

 private:
  TextTemplate Parse(std::string_view text, const std::string& source) {
    TextTemplate parsed(text, source, names_);
    for (const std::string& name : parsed.names()) {
      if (name == "study" && std::ranges::count(names_, name) > 1)
        throw InputError(source +
                         ": {{study}} is the study's folder, so give the variable 'study' another name");
      if (std::ranges::count(used_, name) == 0) used_.push_back(name);
    }
    return parsed;
  }

  Reply Request(const study::Trial& trial, const study::Values& inputs) override {
    texts_ = {{"study", study_}, {"trial", std::to_string(trial.id)}};
    for (const auto& [name, value] : inputs) {
      if (std::ranges::count(command().inputs, name) > 0) texts_[name] = TextOf(name, value);
    }
    folder_ = study_ / "trials" / std::to_string(trial.id);
    PrepareFolder();
    std::vector<std::string> arguments;
    for (const TextTemplate& argument : arguments_) arguments.push_back(argument.Fill(texts_));
    // "./simulate" is in the study's folder, unless it is a template.
    if (arguments[0].find('/') != std::string::npos && !fs::exists(folder_ / arguments[0]))
      arguments[0] = study_ / arguments[0];

    Reply reply =
        Finish(*StartProgram(arguments, folder_,
                             {.output_file = folder_ / kOutputFile, .error_file = folder_ / kErrorFile}),
               "");
    reply.printed = ReadEnd(kOutputFile, 2 * kLongestReply);
    reply.error_output = ReadEnd(kErrorFile, kKeptErrorOutput);
    reply.advice =
        fmt::format("; its files are in {}",
                    (command().folder / "trials" / folder_.filename()).lexically_normal().string());
    for (std::size_t i = 1; i < arguments.size(); ++i) {
      std::error_code ignored;
      if (!fs::is_regular_file(study_ / arguments[i], ignored) || fs::exists(folder_ / arguments[i], ignored))
        continue;
      reply.advice += fmt::format(", which lacks {0}: list that in 'templates', or write {{{{study}}}}/{0}",
                                  arguments[i]);
      break;
    }
    return reply;
  }

  // A real keeps its point, as in 2.0, for the likes of Fortran.
  std::string TextOf(const std::string& name, const study::Value& value) const {
    const std::string text = ToText(value);
    const study::Reals& reals = command().reals;
    const bool is_real = value.is_number() &&
                         (reals.variables.contains(name) || reals.values.contains({name, value.number()}));
    return is_real && text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
  }

  // The files of an earlier attempt must not pass for this one's, and are kept aside.
  void PrepareFolder() const {
    if (fs::exists(fs::symlink_status(folder_))) fs::rename(folder_, FreeNumberedPath(folder_));
    fs::create_directories(folder_);
    for (std::size_t i = 0; i < files_.size(); ++i) {
      const std::string& path = command().templates[i];
      WriteFileAtomically(folder_ / path, files_[i].Fill(texts_));
      std::error_code ignored;
      if (access((study_ / path).c_str(), X_OK) == 0)
        fs::permissions(folder_ / path, fs::perms::owner_exec, fs::perm_options::add, ignored);
    }
  }

  // The simulator may have removed the file.
  std::string ReadEnd(const std::string& file, std::size_t bytes) const try {
    return ReadFilePart(folder_ / file, FileEnd::kEnd, bytes);
  } catch (const InputError&) {
    return "";
  }

  study::Values ReadOutputs(const Reply& reply, const study::Command& expected) override {
    if (finders_.empty()) return CommandEvaluator::ReadOutputs(reply, expected);
    study::Values outputs;
    std::string last_file;
    std::string text;
    for (const auto& [finder, path] : finders_) {
      const std::string& name = finder.place().name;
      const std::string file = finder.place().file.empty() ? kOutputFile : path.Fill(texts_);
      try {
        if (std::error_code ignored; !fs::exists(folder_ / file, ignored))
          throw InputError("there is no such file");
        if (file != last_file) {
          text = ReadFilePart(folder_ / file, FileEnd::kEnd, kMostMegabytes << 20);
          std::erase(text, '\r');
          last_file = file;
        }
        outputs[name] = finder.Find(text);
      } catch (const InputError& error) {
        const std::string fault =
            fmt::format("for {}, in {}: {}", Quoted(name), file == kOutputFile ? "its standard output" : file,
                        error.what());
        if (std::ranges::count(expected.outputs, name) > 0) throw InputError(fault);
        if (std::ranges::count(command().outputs, name) == 0)
          RemarkOnce('o', "an output that the goal does not need is left out " + fault);
      }
    }
    return outputs;
  }

  fs::path study_;
  std::vector<std::string> names_;
  std::vector<std::string> used_;
  // One for each of the command's templates.
  std::vector<TextTemplate> files_;
  std::vector<TextTemplate> arguments_;
  // Each with the path of its file.
  std::vector<std::pair<OutputFinder, TextTemplate>> finders_;
  // Of the trial under way: its folder, and the text for each name.
  fs::path folder_;
  std::map<std::string, std::string> texts_;
};

}  // namespace

std::vector<std::string> CheckTemplates(const study::Command& command) {
  const TemplateEvaluator evaluator(command, {});
  evaluator.Check();
  return evaluator.UnusedInputs();
}

std::unique_ptr<study::Evaluator> MakeTemplateEvaluator(const study::Command& command,
                                                        const study::Supervision& supervision) {
  return std::make_unique<TemplateEvaluator>(command, supervision);
}

}  // namespace sonde::commands
