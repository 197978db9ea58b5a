# frozen_string_literal: true

require_relative "errors"

module GhostRun
  # Writes the messages of runners/process/runner-message.ts.
  class Report
    def initialize(path, root, files)
      @out = File.open(path, "ab")
      @out.sync = true
      @errors = Errors.new(root, files)
      @files = files
      @waiting = files.dup
      @failed = @finished = false
      @owner = Process.pid
    end

    # For files that were not known at the start.
    def expect(files)
      @files.concat(files)
      @waiting.concat(files)
    end

    # False if the file does not load, which is then its result.
    def loading(file)
      start(file)
      yield
      pause(file)
      true
    rescue Exception => e
      refuse(file, @errors.first_like(e))
      false
    end

    def start(file, name = nil, suite = nil)
      write(type: "start", file: file, name: name, suite: suite)
    end

    def pause(file)
      write(type: "pause", file: file)
    end

    def result(file, name, suite, status, error = nil, assertion: false)
      @failed ||= status == "failed"
      mistake = assertion && @errors.mistake_behind(error, file)
      error, assertion = mistake, false if mistake
      described = error && describe(error, file, assertion)
      write(type: "result", file: file, name: name, suite: suite, status: status, error: described)
    end

    # For a failure that belongs to no one test.
    def fail_file(file, error)
      @failed = true
      write(type: "file-failed", file: file, error: describe(error, file, false))
    end

    # For a failure after the last test, which any of the files may have caused.
    def fail_run(error)
      @files.each { |file| fail_file(file, error) }
    end

    def leave_out(file, reason)
      write(type: "left-out", file: file, reason: reason, excused: false)
    end

    def done(file)
      @waiting.delete(file)
      write(type: "done", file: file)
    end

    def give_up(error)
      @waiting.dup.each { |file| refuse(file, error) }
    end

    def broken(message)
      write(type: "broken", message: message)
    end

    def finish
      @waiting.dup.each { |file| done(file) }
      write(type: "end")
      @finished = true
    end

    def failed?
      @failed
    end

    # Never in a process that a test has forked.
    def finished?
      @finished && Process.pid == @owner
    end

    private

    def refuse(file, error)
      fail_file(file, error)
      done(file)
    end

    def describe(error, file, assertion)
      described = @errors.describe(error, file).merge(assertion: assertion)
      write(described.merge(type: "uncompiled")) if @errors.in_source?(error)
      described
    end

    def write(message)
      @out.write("#{encode(message)}\n") if Process.pid == @owner
    end

    def encode(value)
      case value
      when Hash then "{#{value.compact.map { |key, item| "\"#{key}\":#{encode(item)}" }.join(",")}}"
      when Array then "[#{value.map { |item| encode(item) }.join(",")}]"
      when String then "\"#{GhostRun.utf8(value).gsub(/["\\\x00-\x1f]/) { |mark| format("\\u%04x", mark.ord) }}\""
      else value.to_s
      end
    end
  end
end
