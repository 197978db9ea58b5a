# frozen_string_literal: true

module GhostRun
  # A Ruby that warm.mjs starts ahead of a save. On descriptor 3 it names the files that it has read so far, and
  # then gets the file of selected tests and the test files. Paths end with a NUL, and the list with another.
  class Spare
    # As in `#<File:/shop/VERSION (closed)>`. Before Ruby 3.2, what `IO.read` opens has no `path`.
    OPENED = /\A#<\w+:(.*?)(?: \(closed\))?>\z/m

    def initialize
      @channel = IO.for_fd(3, "r+b")
      @own = ObjectSpace.each_object(IO).to_a
      # So that each file that a Gemfile or a gemspec opens can still be found, with none of Ruby's methods replaced.
      GC.disable
    end

    def wait_for_files
      @channel.write(*files_read.map { |path| "#{path}\0" }, "\0")
      @channel.flush
      GC.enable
      GC.start
      only, *files = @channel.read.force_encoding("UTF-8").split("\0")
      @channel.close
      ENV["GHOST_ONLY"] = only unless only.to_s.empty?
      files
    end

    private

    def files_read
      # A gemspec is evaluated in its own folder.
      folders = [Dir.pwd, *Gem.loaded_specs.values.map(&:full_gem_path)]
      opened = (ObjectSpace.each_object(IO).to_a - @own).filter_map { |io| name_of(io) }.uniq
      paths = opened.product(folders).map { |name, folder| File.absolute_path(name, folder) }.uniq
      files = [*$LOADED_FEATURES, *paths].select { |path| File.file?(path) && !path.start_with?("/proc/") }
      # These change when a gem is installed.
      files + Gem::Specification.dirs
    end

    def name_of(io)
      io.inspect.b[OPENED, 1]&.force_encoding("UTF-8")
    end
  end
end
