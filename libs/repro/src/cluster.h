#pragma once

#include <string>
#include <string_view>

namespace sonde::repro {

// The processes that mpirun or srun started together, or else this one alone. It is all that knows of MPI.
// One thread at a time may use it, and a process makes only one.
class Cluster {
 public:
  // Throws InputError if several processes were started and they cannot talk to each other.
  Cluster();
  ~Cluster();
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;

  int rank() const { return rank_; }
  int size() const { return size_; }

  struct Message {
    int sender = 0;
    std::string bytes;
  };

  void Send(int receiver, std::string_view bytes) const;
  // From anyone. It sleeps while it waits, where MPI would keep a processor busy.
  Message Receive() const;

  // Ends every rank, if there are others, which may be waiting for this one.
  void Abort(int status) const;

 private:
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace sonde::repro
