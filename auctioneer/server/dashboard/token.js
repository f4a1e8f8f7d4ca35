// The token that a page signs its calls with.

let [storage, tokenKey] = [sessionStorage, "token"];

// A wall tablet must still be signed in after it has been switched off.
export function keepToken(key) {
  [storage, tokenKey] = [localStorage, key];
}

export function setToken(token) {
  if (token) storage.setItem(tokenKey, token);
  else storage.removeItem(tokenKey);
}

export const getToken = () => storage.getItem(tokenKey);
export const hasToken = () => getToken() !== null;

export function surrenderToken() {
  const token = getToken();
  setToken(null);
  return token;
}
