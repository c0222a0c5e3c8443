export default async function stopServers() {
  await Promise.all(globalThis.testContainers.map((container) => container.stop()));
}
