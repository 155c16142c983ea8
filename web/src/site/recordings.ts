import type { Recording } from "../data/recording.ts";

const STORE = "recordings";
/** A tab cannot tell its closing from a reload, so a later visit clears away the old. */
const KEEP_MS = 24 * 60 * 60 * 1000;

function outcome<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function inStore<T>(use: (store: IDBObjectStore) => IDBRequest<T>): Promise<T> {
  const opening = indexedDB.open("filterlab");
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE).createIndex("stored", "stored");
  const database = await outcome(opening);
  const transaction = database.transaction(STORE, "readwrite");
  const request = use(transaction.objectStore(STORE));
  database.close();
  // A full disk shows only when the whole transaction ends.
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export async function storeRecording(key: string, recording: Recording): Promise<void> {
  await inStore((store) => store.put({ stored: Date.now(), recording }, key));
}

export async function deleteOldRecordings(): Promise<void> {
  await inStore((store) => {
    const old = store.index("stored").getAllKeys(IDBKeyRange.upperBound(Date.now() - KEEP_MS));
    old.onsuccess = () => {
      for (const key of old.result) store.delete(key);
    };
    return old;
  });
}

export async function loadRecording(key: string): Promise<Recording | undefined> {
  return (await inStore((store) => store.get(key)))?.recording;
}
