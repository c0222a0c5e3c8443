<?xml version="1.0" encoding="utf-8"?><testsuites name="pytest tests"><testsuite name="pytest" errors="2" failures="21" skipped="0" tests="23" time="2.658" timestamp="2026-12-24T23:45:36.916631+00:00" hostname="ci"><testcase classname="test_shop" name="test_db_users" time="0.007"><error message="failed on setup with &quot;ConnectionError: could not connect to db at 127.0.0.1:46075 (pid 15165, request 11cc7e6e-0f02-4461-b213-8b5b42f8c68d)&quot;">def connect():
        s=socket.socket(); s.bind(('127.0.0.1',0)); p=s.getsockname()[1]; s.close()
&gt;       try: socket.create_connection(('127.0.0.1',p))
             ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^

test_shop.py:5: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 
/usr/lib/python3.11/socket.py:851: in create_connection
    raise exceptions[0]
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

address = ('127.0.0.1', 46075), timeout = &lt;object object at 0x7f43419a47f0&gt;
source_address = None, all_errors = False

    def create_connection(address, timeout=_GLOBAL_DEFAULT_TIMEOUT,
                          source_address=None, *, all_errors=False):
        """Connect to *address* and return the socket object.
    
        Convenience function.  Connect to *address* (a 2-tuple ``(host,
        port)``) and return the socket object.  Passing the optional
        *timeout* parameter will set the timeout on the socket instance
        before attempting to connect.  If no *timeout* is supplied, the
        global default timeout setting returned by :func:`getdefaulttimeout`
        is used.  If *source_address* is set it must be a tuple of (host, port)
        for the socket to bind as a source address before making the connection.
        A host of '' or port 0 tells the OS to use the default. When a connection
        cannot be created, raises the last error if *all_errors* is False,
        and an ExceptionGroup of all errors if *all_errors* is True.
        """
    
        host, port = address
        exceptions = []
        for res in getaddrinfo(host, port, 0, SOCK_STREAM):
            af, socktype, proto, canonname, sa = res
            sock = None
            try:
                sock = socket(af, socktype, proto)
                if timeout is not _GLOBAL_DEFAULT_TIMEOUT:
                    sock.settimeout(timeout)
                if source_address:
                    sock.bind(source_address)
&gt;               sock.connect(sa)
E               ConnectionRefusedError: [Errno 111] Connection refused

/usr/lib/python3.11/socket.py:836: ConnectionRefusedError

The above exception was the direct cause of the following exception:

    @pytest.fixture
&gt;   def db(): connect()
              ^^^^^^^^^

test_shop.py:8: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

    def connect():
        s=socket.socket(); s.bind(('127.0.0.1',0)); p=s.getsockname()[1]; s.close()
        try: socket.create_connection(('127.0.0.1',p))
&gt;       except OSError as e: raise ConnectionError(f'could not connect to db at 127.0.0.1:{p} (pid {os.getpid()}, request {uuid.uuid4()})') from e
                             ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
E       ConnectionError: could not connect to db at 127.0.0.1:46075 (pid 15165, request 11cc7e6e-0f02-4461-b213-8b5b42f8c68d)

test_shop.py:6: ConnectionError</error></testcase><testcase classname="test_shop" name="test_db_orders" time="0.001"><error message="failed on setup with &quot;ConnectionError: could not connect to db at 127.0.0.1:36607 (pid 15165, request ef698e8e-1ca1-41f9-acc6-85edbb37d739)&quot;">def connect():
        s=socket.socket(); s.bind(('127.0.0.1',0)); p=s.getsockname()[1]; s.close()
&gt;       try: socket.create_connection(('127.0.0.1',p))
             ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^

test_shop.py:5: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 
/usr/lib/python3.11/socket.py:851: in create_connection
    raise exceptions[0]
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

address = ('127.0.0.1', 36607), timeout = &lt;object object at 0x7f43419a47f0&gt;
source_address = None, all_errors = False

    def create_connection(address, timeout=_GLOBAL_DEFAULT_TIMEOUT,
                          source_address=None, *, all_errors=False):
        """Connect to *address* and return the socket object.
    
        Convenience function.  Connect to *address* (a 2-tuple ``(host,
        port)``) and return the socket object.  Passing the optional
        *timeout* parameter will set the timeout on the socket instance
        before attempting to connect.  If no *timeout* is supplied, the
        global default timeout setting returned by :func:`getdefaulttimeout`
        is used.  If *source_address* is set it must be a tuple of (host, port)
        for the socket to bind as a source address before making the connection.
        A host of '' or port 0 tells the OS to use the default. When a connection
        cannot be created, raises the last error if *all_errors* is False,
        and an ExceptionGroup of all errors if *all_errors* is True.
        """
    
        host, port = address
        exceptions = []
        for res in getaddrinfo(host, port, 0, SOCK_STREAM):
            af, socktype, proto, canonname, sa = res
            sock = None
            try:
                sock = socket(af, socktype, proto)
                if timeout is not _GLOBAL_DEFAULT_TIMEOUT:
                    sock.settimeout(timeout)
                if source_address:
                    sock.bind(source_address)
&gt;               sock.connect(sa)
E               ConnectionRefusedError: [Errno 111] Connection refused

/usr/lib/python3.11/socket.py:836: ConnectionRefusedError

The above exception was the direct cause of the following exception:

    @pytest.fixture
&gt;   def db(): connect()
              ^^^^^^^^^

test_shop.py:8: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

    def connect():
        s=socket.socket(); s.bind(('127.0.0.1',0)); p=s.getsockname()[1]; s.close()
        try: socket.create_connection(('127.0.0.1',p))
&gt;       except OSError as e: raise ConnectionError(f'could not connect to db at 127.0.0.1:{p} (pid {os.getpid()}, request {uuid.uuid4()})') from e
                             ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
E       ConnectionError: could not connect to db at 127.0.0.1:36607 (pid 15165, request ef698e8e-1ca1-41f9-acc6-85edbb37d739)

test_shop.py:6: ConnectionError</error></testcase><testcase classname="test_shop" name="test_db_direct" time="0.001"><failure message="ConnectionError: could not connect to db at 127.0.0.1:48313 (pid 15165, request 42d3d7ef-32ab-46e5-8e1b-a01b7d9159e2)">def connect():
        s=socket.socket(); s.bind(('127.0.0.1',0)); p=s.getsockname()[1]; s.close()
&gt;       try: socket.create_connection(('127.0.0.1',p))
             ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^

test_shop.py:5: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 
/usr/lib/python3.11/socket.py:851: in create_connection
    raise exceptions[0]
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

address = ('127.0.0.1', 48313), timeout = &lt;object object at 0x7f43419a47f0&gt;
source_address = None, all_errors = False

    def create_connection(address, timeout=_GLOBAL_DEFAULT_TIMEOUT,
                          source_address=None, *, all_errors=False):
        """Connect to *address* and return the socket object.
    
        Convenience function.  Connect to *address* (a 2-tuple ``(host,
        port)``) and return the socket object.  Passing the optional
        *timeout* parameter will set the timeout on the socket instance
        before attempting to connect.  If no *timeout* is supplied, the
        global default timeout setting returned by :func:`getdefaulttimeout`
        is used.  If *source_address* is set it must be a tuple of (host, port)
        for the socket to bind as a source address before making the connection.
        A host of '' or port 0 tells the OS to use the default. When a connection
        cannot be created, raises the last error if *all_errors* is False,
        and an ExceptionGroup of all errors if *all_errors* is True.
        """
    
        host, port = address
        exceptions = []
        for res in getaddrinfo(host, port, 0, SOCK_STREAM):
            af, socktype, proto, canonname, sa = res
            sock = None
            try:
                sock = socket(af, socktype, proto)
                if timeout is not _GLOBAL_DEFAULT_TIMEOUT:
                    sock.settimeout(timeout)
                if source_address:
                    sock.bind(source_address)
&gt;               sock.connect(sa)
E               ConnectionRefusedError: [Errno 111] Connection refused

/usr/lib/python3.11/socket.py:836: ConnectionRefusedError

The above exception was the direct cause of the following exception:

    def test_db_direct():
        x = 1
&gt;       connect()

test_shop.py:13: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

    def connect():
        s=socket.socket(); s.bind(('127.0.0.1',0)); p=s.getsockname()[1]; s.close()
        try: socket.create_connection(('127.0.0.1',p))
&gt;       except OSError as e: raise ConnectionError(f'could not connect to db at 127.0.0.1:{p} (pid {os.getpid()}, request {uuid.uuid4()})') from e
                             ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
E       ConnectionError: could not connect to db at 127.0.0.1:48313 (pid 15165, request 42d3d7ef-32ab-46e5-8e1b-a01b7d9159e2)

test_shop.py:6: ConnectionError</failure></testcase><testcase classname="test_shop" name="test_disk_a" time="0.007"><failure message="OSError: [Errno 28] No space left on device">OSError: [Errno 28] No space left on device

During handling of the above exception, another exception occurred:

tmp_path = PosixPath('/tmp/pytest-of-root/pytest-0/test_disk_a0')

&gt;   def test_disk_a(tmp_path): save(tmp_path)
                               ^^^^^^^^^^^^^^

test_shop.py:16: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

p = PosixPath('/tmp/pytest-of-root/pytest-0/test_disk_a0')

    def save(p):
&gt;       with open('/dev/full','w') as f: f.write('x')
E       OSError: [Errno 28] No space left on device

test_shop.py:15: OSError</failure></testcase><testcase classname="test_shop" name="test_disk_b" time="0.005"><failure message="OSError: [Errno 28] No space left on device">tmp_path = PosixPath('/tmp/pytest-of-root/pytest-0/test_disk_b0')

    def test_disk_b(tmp_path):
&gt;       with open('/dev/full','wb') as g: g.write(b'yy')
E       OSError: [Errno 28] No space left on device

test_shop.py:18: OSError</failure></testcase><testcase classname="test_shop" name="test_missing_a" time="0.008"><failure message="FileNotFoundError: [Errno 2] No such file or directory: '/tmp/pytest-of-root/pytest-0/test_missing_a0/config.ini'">tmp_path = PosixPath('/tmp/pytest-of-root/pytest-0/test_missing_a0')

&gt;   def test_missing_a(tmp_path): open(tmp_path/'config.ini')
                                  ^^^^^^^^^^^^^^^^^^^^^^^^^^^
E   FileNotFoundError: [Errno 2] No such file or directory: '/tmp/pytest-of-root/pytest-0/test_missing_a0/config.ini'

test_shop.py:19: FileNotFoundError</failure></testcase><testcase classname="test_shop" name="test_missing_b" time="0.001"><failure message="FileNotFoundError: [Errno 2] No such file or directory: '/tmp/pytest-of-root/pytest-0/test_missing_b0/config.ini'">tmp_path = PosixPath('/tmp/pytest-of-root/pytest-0/test_missing_b0')

&gt;   def test_missing_b(tmp_path): open(tmp_path/'config.ini').read()
                                  ^^^^^^^^^^^^^^^^^^^^^^^^^^^
E   FileNotFoundError: [Errno 2] No such file or directory: '/tmp/pytest-of-root/pytest-0/test_missing_b0/config.ini'

test_shop.py:20: FileNotFoundError</failure></testcase><testcase classname="test_shop" name="test_timeout_a" time="0.082"><failure message="subprocess.TimeoutExpired: Command '['sleep', '5']' timed out after 0.049853124997753184 seconds">&gt;   def test_timeout_a(): subprocess.run(['sleep','5'],timeout=0.05)
                          ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^

test_shop.py:21: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 
/usr/lib/python3.11/subprocess.py:550: in run
    stdout, stderr = process.communicate(input, timeout=timeout)
                     ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
/usr/lib/python3.11/subprocess.py:1209: in communicate
    stdout, stderr = self._communicate(input, endtime, timeout)
                     ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
/usr/lib/python3.11/subprocess.py:2134: in _communicate
    self.wait(timeout=self._remaining_time(endtime))
/usr/lib/python3.11/subprocess.py:1264: in wait
    return self._wait(timeout=timeout)
           ^^^^^^^^^^^^^^^^^^^^^^^^^^^
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

self = &lt;Popen: returncode: -9 args: ['sleep', '5']&gt;
timeout = 0.049853124997753184

    def _wait(self, timeout):
        """Internal implementation of wait() on POSIX."""
        if self.returncode is not None:
            return self.returncode
    
        if timeout is not None:
            endtime = _time() + timeout
            # Enter a busy loop if we have a timeout.  This busy loop was
            # cribbed from Lib/threading.py in Thread.wait() at r71065.
            delay = 0.0005 # 500 us -&gt; initial delay of 1 ms
            while True:
                if self._waitpid_lock.acquire(False):
                    try:
                        if self.returncode is not None:
                            break  # Another thread waited.
                        (pid, sts) = self._try_wait(os.WNOHANG)
                        assert pid == self.pid or pid == 0
                        if pid == self.pid:
                            self._handle_exitstatus(sts)
                            break
                    finally:
                        self._waitpid_lock.release()
                remaining = self._remaining_time(endtime)
                if remaining &lt;= 0:
&gt;                   raise TimeoutExpired(self.args, timeout)
E                   subprocess.TimeoutExpired: Command '['sleep', '5']' timed out after 0.049853124997753184 seconds

/usr/lib/python3.11/subprocess.py:2038: TimeoutExpired</failure></testcase><testcase classname="test_shop" name="test_timeout_b" time="0.076"><failure message="subprocess.TimeoutExpired: Command '['sleep', '5']' timed out after 0.06997720700019272 seconds">&gt;   def test_timeout_b(): subprocess.run(['sleep','5'],timeout=0.07)
                          ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^

test_shop.py:22: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 
/usr/lib/python3.11/subprocess.py:550: in run
    stdout, stderr = process.communicate(input, timeout=timeout)
                     ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
/usr/lib/python3.11/subprocess.py:1209: in communicate
    stdout, stderr = self._communicate(input, endtime, timeout)
                     ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
/usr/lib/python3.11/subprocess.py:2134: in _communicate
    self.wait(timeout=self._remaining_time(endtime))
/usr/lib/python3.11/subprocess.py:1264: in wait
    return self._wait(timeout=timeout)
           ^^^^^^^^^^^^^^^^^^^^^^^^^^^
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

self = &lt;Popen: returncode: -9 args: ['sleep', '5']&gt;
timeout = 0.06997720700019272

    def _wait(self, timeout):
        """Internal implementation of wait() on POSIX."""
        if self.returncode is not None:
            return self.returncode
    
        if timeout is not None:
            endtime = _time() + timeout
            # Enter a busy loop if we have a timeout.  This busy loop was
            # cribbed from Lib/threading.py in Thread.wait() at r71065.
            delay = 0.0005 # 500 us -&gt; initial delay of 1 ms
            while True:
                if self._waitpid_lock.acquire(False):
                    try:
                        if self.returncode is not None:
                            break  # Another thread waited.
                        (pid, sts) = self._try_wait(os.WNOHANG)
                        assert pid == self.pid or pid == 0
                        if pid == self.pid:
                            self._handle_exitstatus(sts)
                            break
                    finally:
                        self._waitpid_lock.release()
                remaining = self._remaining_time(endtime)
                if remaining &lt;= 0:
&gt;                   raise TimeoutExpired(self.args, timeout)
E                   subprocess.TimeoutExpired: Command '['sleep', '5']' timed out after 0.06997720700019272 seconds

/usr/lib/python3.11/subprocess.py:2038: TimeoutExpired</failure></testcase><testcase classname="test_shop" name="test_segv_a" time="0.034"><failure message="subprocess.CalledProcessError: Command '['/usr/bin/python3', '-c', 'import ctypes; ctypes.string_at(0)']' died with &lt;Signals.SIGSEGV: 11&gt;.">&gt;   def test_segv_a(): native()
                       ^^^^^^^^

test_shop.py:24: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 
test_shop.py:23: in native
    def native(): subprocess.run([sys.executable,'-c','import ctypes; ctypes.string_at(0)'],check=True)
                  ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

input = None, capture_output = False, timeout = None, check = True
popenargs = (['/usr/bin/python3', '-c', 'import ctypes; ctypes.string_at(0)'],)
kwargs = {}

    def run(*popenargs,
            input=None, capture_output=False, timeout=None, check=False, **kwargs):
        """Run command with arguments and return a CompletedProcess instance.
    
        The returned instance will have attributes args, returncode, stdout and
        stderr. By default, stdout and stderr are not captured, and those attributes
        will be None. Pass stdout=PIPE and/or stderr=PIPE in order to capture them,
        or pass capture_output=True to capture both.
    
        If check is True and the exit code was non-zero, it raises a
        CalledProcessError. The CalledProcessError object will have the return code
        in the returncode attribute, and output &amp; stderr attributes if those streams
        were captured.
    
        If timeout is given, and the process takes too long, a TimeoutExpired
        exception will be raised.
    
        There is an optional argument "input", allowing you to
        pass bytes or a string to the subprocess's stdin.  If you use this argument
        you may not also use the Popen constructor's "stdin" argument, as
        it will be used internally.
    
        By default, all communication is in bytes, and therefore any "input" should
        be bytes, and the stdout and stderr will be bytes. If in text mode, any
        "input" should be a string, and stdout and stderr will be strings decoded
        according to locale encoding, or by "encoding" if set. Text mode is
        triggered by setting any of text, encoding, errors or universal_newlines.
    
        The other arguments are the same as for the Popen constructor.
        """
        if input is not None:
            if kwargs.get('stdin') is not None:
                raise ValueError('stdin and input arguments may not both be used.')
            kwargs['stdin'] = PIPE
    
        if capture_output:
            if kwargs.get('stdout') is not None or kwargs.get('stderr') is not None:
                raise ValueError('stdout and stderr arguments may not be used '
                                 'with capture_output.')
            kwargs['stdout'] = PIPE
            kwargs['stderr'] = PIPE
    
        with Popen(*popenargs, **kwargs) as process:
            try:
                stdout, stderr = process.communicate(input, timeout=timeout)
            except TimeoutExpired as exc:
                process.kill()
                if _mswindows:
                    # Windows accumulates the output in a single blocking
                    # read() call run on child threads, with the timeout
                    # being done in a join() on those threads.  communicate()
                    # _after_ kill() is required to collect that and add it
                    # to the exception.
                    exc.stdout, exc.stderr = process.communicate()
                else:
                    # POSIX _communicate already populated the output so
                    # far into the TimeoutExpired exception.
                    process.wait()
                raise
            except:  # Including KeyboardInterrupt, communicate handled that.
                process.kill()
                # We don't call process.wait() as .__exit__ does that for us.
                raise
            retcode = process.poll()
            if check and retcode:
&gt;               raise CalledProcessError(retcode, process.args,
                                         output=stdout, stderr=stderr)
E               subprocess.CalledProcessError: Command '['/usr/bin/python3', '-c', 'import ctypes; ctypes.string_at(0)']' died with &lt;Signals.SIGSEGV: 11&gt;.

/usr/lib/python3.11/subprocess.py:571: CalledProcessError</failure></testcase><testcase classname="test_shop" name="test_segv_b" time="0.153"><failure message="subprocess.CalledProcessError: Command '['/usr/bin/python3', '-c', 'import ctypes; ctypes.string_at(0)']' died with &lt;Signals.SIGSEGV: 11&gt;.">&gt;   def test_segv_b(): native()
                       ^^^^^^^^

test_shop.py:25: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 
test_shop.py:23: in native
    def native(): subprocess.run([sys.executable,'-c','import ctypes; ctypes.string_at(0)'],check=True)
                  ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

input = None, capture_output = False, timeout = None, check = True
popenargs = (['/usr/bin/python3', '-c', 'import ctypes; ctypes.string_at(0)'],)
kwargs = {}

    def run(*popenargs,
            input=None, capture_output=False, timeout=None, check=False, **kwargs):
        """Run command with arguments and return a CompletedProcess instance.
    
        The returned instance will have attributes args, returncode, stdout and
        stderr. By default, stdout and stderr are not captured, and those attributes
        will be None. Pass stdout=PIPE and/or stderr=PIPE in order to capture them,
        or pass capture_output=True to capture both.
    
        If check is True and the exit code was non-zero, it raises a
        CalledProcessError. The CalledProcessError object will have the return code
        in the returncode attribute, and output &amp; stderr attributes if those streams
        were captured.
    
        If timeout is given, and the process takes too long, a TimeoutExpired
        exception will be raised.
    
        There is an optional argument "input", allowing you to
        pass bytes or a string to the subprocess's stdin.  If you use this argument
        you may not also use the Popen constructor's "stdin" argument, as
        it will be used internally.
    
        By default, all communication is in bytes, and therefore any "input" should
        be bytes, and the stdout and stderr will be bytes. If in text mode, any
        "input" should be a string, and stdout and stderr will be strings decoded
        according to locale encoding, or by "encoding" if set. Text mode is
        triggered by setting any of text, encoding, errors or universal_newlines.
    
        The other arguments are the same as for the Popen constructor.
        """
        if input is not None:
            if kwargs.get('stdin') is not None:
                raise ValueError('stdin and input arguments may not both be used.')
            kwargs['stdin'] = PIPE
    
        if capture_output:
            if kwargs.get('stdout') is not None or kwargs.get('stderr') is not None:
                raise ValueError('stdout and stderr arguments may not be used '
                                 'with capture_output.')
            kwargs['stdout'] = PIPE
            kwargs['stderr'] = PIPE
    
        with Popen(*popenargs, **kwargs) as process:
            try:
                stdout, stderr = process.communicate(input, timeout=timeout)
            except TimeoutExpired as exc:
                process.kill()
                if _mswindows:
                    # Windows accumulates the output in a single blocking
                    # read() call run on child threads, with the timeout
                    # being done in a join() on those threads.  communicate()
                    # _after_ kill() is required to collect that and add it
                    # to the exception.
                    exc.stdout, exc.stderr = process.communicate()
                else:
                    # POSIX _communicate already populated the output so
                    # far into the TimeoutExpired exception.
                    process.wait()
                raise
            except:  # Including KeyboardInterrupt, communicate handled that.
                process.kill()
                # We don't call process.wait() as .__exit__ does that for us.
                raise
            retcode = process.poll()
            if check and retcode:
&gt;               raise CalledProcessError(retcode, process.args,
                                         output=stdout, stderr=stderr)
E               subprocess.CalledProcessError: Command '['/usr/bin/python3', '-c', 'import ctypes; ctypes.string_at(0)']' died with &lt;Signals.SIGSEGV: 11&gt;.

/usr/lib/python3.11/subprocess.py:571: CalledProcessError</failure></testcase><testcase classname="test_shop" name="test_assert_total" time="0.006"><failure message="assert 3 == 4&#10; +  where 3 = sum([1, 2])">&gt;   def test_assert_total(): assert sum([1,2])==4
                             ^^^^^^^^^^^^^^^^^^^^
E   assert 3 == 4
E    +  where 3 = sum([1, 2])

test_shop.py:26: AssertionError</failure></testcase><testcase classname="test_shop" name="test_assert_count" time="0.001"><failure message="AssertionError: assert 3 == 5&#10; +  where 3 = len('abc')">&gt;   def test_assert_count(): assert len('abc')==5
                             ^^^^^^^^^^^^^^^^^^^^
E   AssertionError: assert 3 == 5
E    +  where 3 = len('abc')

test_shop.py:27: AssertionError</failure></testcase><testcase classname="test_shop" name="test_assert_name" time="0.024"><failure message="AssertionError: assert 'Bob' == 'BOB'&#10;  &#10;  - BOB&#10;  + Bob">&gt;   def test_assert_name(): assert 'bob'.title()=='BOB'
                            ^^^^^^^^^^^^^^^^^^^^^^^^^^^
E   AssertionError: assert 'Bob' == 'BOB'
E     
E     - BOB
E     + Bob

test_shop.py:28: AssertionError</failure></testcase><testcase classname="test_shop" name="test_bare_a" time="0.000"><failure message="AssertionError">&gt;   def test_bare_a(): raise AssertionError
                       ^^^^^^^^^^^^^^^^^^^^
E   AssertionError

test_shop.py:29: AssertionError</failure></testcase><testcase classname="test_shop" name="test_bare_b" time="0.001"><failure message="AssertionError">def test_bare_b():
&gt;       if True: raise AssertionError()
                 ^^^^^^^^^^^^^^^^^^^^^^
E       AssertionError

test_shop.py:31: AssertionError</failure></testcase><testcase classname="test_shop" name="test_key_a" time="0.000"><failure message="KeyError: 'b'">&gt;   def test_key_a(): price('b')
                      ^^^^^^^^^^

test_shop.py:32: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

x = 'b'

&gt;   def price(x): return {'a':1}[x]
                         ^^^^^^^^^^
E   KeyError: 'b'

test_shop.py:2: KeyError</failure></testcase><testcase classname="test_shop" name="test_key_b" time="0.000"><failure message="KeyError: 'b'">&gt;   def test_key_b(): assert price('b')==2
                             ^^^^^^^^^^

test_shop.py:33: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

x = 'b'

&gt;   def price(x): return {'a':1}[x]
                         ^^^^^^^^^^
E   KeyError: 'b'

test_shop.py:2: KeyError</failure></testcase><testcase classname="test_shop" name="test_key_other" time="0.006"><failure message="KeyError: 'SHOP_TOKEN'">&gt;   def test_key_other(): os.environ['SHOP_TOKEN']
                          ^^^^^^^^^^^^^^^^^^^^^^^^

test_shop.py:34: 
_ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ 

self = environ({'SHELL': '/bin/bash', 'IS_SANDBOX': 'yes', 'COREPACK_ENABLE_AUTO_PIN': '0', 'PYTHONUNBUFFERED': '1', 'COREPAC...', '_': '/usr/bin/pytest', 'PYTEST_VERSION': '9.2.0', 'PYTEST_CURRENT_TEST': 'test_shop.py::test_key_other (call)'})
key = 'SHOP_TOKEN'

&gt;   ???
E   KeyError: 'SHOP_TOKEN'

&lt;frozen os&gt;:679: KeyError</failure></testcase><testcase classname="test_shop" name="test_round[1]" time="0.007"><failure message="assert 1 == (1 + 1)&#10; +  where 1 = round((1 + 0.4))">n = 1

    @pytest.mark.parametrize('n',[1,2,3])
&gt;   def test_round(n): assert round(n+.4)==n+1
                       ^^^^^^^^^^^^^^^^^^^^^^^
E   assert 1 == (1 + 1)
E    +  where 1 = round((1 + 0.4))

test_shop.py:36: AssertionError</failure></testcase><testcase classname="test_shop" name="test_round[2]" time="0.001"><failure message="assert 2 == (2 + 1)&#10; +  where 2 = round((2 + 0.4))">n = 2

    @pytest.mark.parametrize('n',[1,2,3])
&gt;   def test_round(n): assert round(n+.4)==n+1
                       ^^^^^^^^^^^^^^^^^^^^^^^
E   assert 2 == (2 + 1)
E    +  where 2 = round((2 + 0.4))

test_shop.py:36: AssertionError</failure></testcase><testcase classname="test_shop" name="test_round[3]" time="0.001"><failure message="assert 3 == (3 + 1)&#10; +  where 3 = round((3 + 0.4))">n = 3

    @pytest.mark.parametrize('n',[1,2,3])
&gt;   def test_round(n): assert round(n+.4)==n+1
                       ^^^^^^^^^^^^^^^^^^^^^^^
E   assert 3 == (3 + 1)
E    +  where 3 = round((3 + 0.4))

test_shop.py:36: AssertionError</failure></testcase><testcase classname="test_shop" name="test_object_a" time="0.006"><failure message="assert &lt;object object at 0x7f43419a6510&gt; is None&#10; +  where &lt;object object at 0x7f43419a6510&gt; = object()">&gt;   def test_object_a(): assert object() is None
                         ^^^^^^^^^^^^^^^^^^^^^^^
E   assert &lt;object object at 0x7f43419a6510&gt; is None
E    +  where &lt;object object at 0x7f43419a6510&gt; = object()

test_shop.py:37: AssertionError</failure></testcase></testsuite></testsuites>