// Serves a folder on loopback: its git repositories by git's own program, and any other file as it is.
//   node server.mjs FOLDER PORT_FILE
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';

const [folder, portFile] = process.argv.slice(2);

const server = http.createServer(async (request, response) => {
  const { pathname, search } = new URL(request.url ?? '', 'http://127.0.0.1');
  if (!pathname.includes('.git/')) {
    return fs.readFile(path.join(folder, path.basename(pathname)), (error, content) => {
      response.writeHead(error ? 404 : 200).end(content);
    });
  }
  const env = {
    ...{ PATH: process.env.PATH, GIT_PROJECT_ROOT: folder, GIT_HTTP_EXPORT_ALL: '1' },
    ...{ REQUEST_METHOD: request.method, PATH_INFO: pathname, QUERY_STRING: search.slice(1) },
    CONTENT_TYPE: request.headers['content-type'],
    HTTP_CONTENT_ENCODING: request.headers['content-encoding'],
  };
  const git = spawn('git', ['http-backend'], { env });
  request.pipe(git.stdin);
  const reply = await buffer(git.stdout);
  const end = reply.indexOf('\r\n\r\n');
  const headers = reply.toString('latin1', 0, end).split(/\r\n|: /);
  response.writeHead(200, headers).end(reply.subarray(end + 4));
});
server.listen(0, '127.0.0.1', () => {
  fs.writeFileSync(portFile, String(Object(server.address()).port));
});
