// Preloaded, it makes every file system refuse locks as Lustre does when it is mounted without `flock`.
#include <dlfcn.h>
#include <linux/fcntl.h>

#include <cerrno>
#include <initializer_list>

namespace {

int unsupported() {
  errno = ENOSYS;
  return -1;
}

int control(const char* name, int file, int command, void* argument) {
  for (const int locking : {F_GETLK, F_SETLK, F_SETLKW, F_OFD_GETLK, F_OFD_SETLK, F_OFD_SETLKW}) {
    if (command == locking) return unsupported();
  }
  return reinterpret_cast<int (*)(int, int, ...)>(dlsym(RTLD_NEXT, name))(file, command, argument);
}

}  // namespace

extern "C" int fcntl(int file, int command, void* argument) { return control("fcntl", file, command, argument); }
extern "C" int fcntl64(int file, int command, void* argument) { return control("fcntl64", file, command, argument); }
extern "C" int flock(int /*file*/, int /*operation*/) { return unsupported(); }
